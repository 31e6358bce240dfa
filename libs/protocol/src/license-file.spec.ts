import { createLocalJWKSet, jwtVerify, SignJWT } from 'jose';
import { expect, it } from 'vitest';
import { signLicenseFile, verifyLicenseFile } from './license-file.js';
import { ReceiptSigner, verifyReceiptJws } from './receipt-jws.js';

const signer = new ReceiptSigner(Buffer.alloc(32, 1));
const stranger = new ReceiptSigner(Buffer.alloc(32, 2));
const claims = {
  licenseId: 'lic_1',
  merchantId: 'm_1',
  serviceId: 'editor',
  livemode: true,
  name: '编辑器',
  instance: 'Desk',
  issuedAt: new Date('2026-05-01T00:00:00Z'),
  expiresAt: new Date('2026-05-31T00:00:00Z'),
};
const file = signLicenseFile(signer, claims);
const now = new Date('2026-05-27T00:00:00Z');
const options = { keys: [stranger.jwk, signer.jwk], serviceId: 'editor', instance: 'Desk', now };
const receipt = signer.sign({
  deliveryId: 'del_1',
  checksum: '',
  deliveredAt: '',
  streamHash: '',
  merchantId: 'm_1',
  livemode: true,
});

it('gives the claims of a file, also with the line end that an editor adds', () => {
  expect(verifyLicenseFile(`${file}\r\n`, options)).toEqual(claims);
});

it('is a JWT that jose checks for its type, audience and lifetime', async () => {
  const keys = createLocalJWKSet({ keys: [signer.jwk] });
  const check = (token: string, more = {}) =>
    jwtVerify(token, keys, {
      typ: 'itpay-license+jwt',
      audience: 'editor',
      currentDate: now,
      ...more,
    });
  expect((await check(file)).payload).toMatchObject({
    sub: 'lic_1',
    instance: 'Desk',
    livemode: true,
  });
  await expect(check(file, { audience: 'other' })).rejects.toThrow('aud');
  await expect(check(file, { currentDate: claims.expiresAt })).rejects.toThrow('exp');
  await expect(check(receipt)).rejects.toThrow('typ');
});

const [header, , signature] = file.split('.');
const longer = signLicenseFile(stranger, { ...claims, expiresAt: new Date('2099-01-01') });
const symmetric = await new SignJWT({ aud: 'editor' })
  .setProtectedHeader({ alg: 'HS256', kid: signer.jwk.kid, typ: 'itpay-license+jwt' })
  .sign(Buffer.from(signer.jwk.x, 'base64url'));

it.each([
  ['invalid', 'a receipt', receipt, {}],
  ['invalid', 'text', 'Thanks for buying', {}],
  ['invalid', 'an edited file', [header, longer.split('.')[1], signature].join('.'), {}],
  ['invalid', 'another algorithm', symmetric, {}],
  ['invalid', 'a key that is not pinned', file, { keys: [stranger.jwk] }],
  ['wrong_service', 'another product', file, { serviceId: 'viewer' }],
  ['wrong_mode', 'a test purchase', signLicenseFile(signer, { ...claims, livemode: false }), {}],
  ['wrong_instance', 'another machine', file, { instance: 'Laptop' }],
  ['wrong_instance', 'a bound file in an app that names no machine', file, { instance: undefined }],
  [
    'wrong_instance',
    'a file that took no seat',
    signLicenseFile(signer, { ...claims, instance: undefined }),
    {},
  ],
  ['expired', 'its last moment', file, { now: claims.expiresAt }],
  ['clock_behind', 'a clock that was set back', file, { now: new Date('2026-04-29') }],
])('says %s of %s', (reason, _, given, more) => {
  expect(() => verifyLicenseFile(given, { ...options, ...more })).toThrow(
    expect.objectContaining({ name: 'LicenseFileError', reason }),
  );
});

it('cannot pass for a receipt', () => {
  expect(() => verifyReceiptJws(file, [signer.jwk])).toThrow('not a receipt');
});
