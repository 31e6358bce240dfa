import { expect, it } from 'vitest';
import { generateMasterKey, Keyring } from '#libs/runtime/secrets';
import { PRINCIPAL_HEADER, SignedPrincipals } from './signed-principal.js';

const [key, otherKey] = [generateMasterKey(), generateMasterKey()];
const principal = {
  actor: 'key:k_1',
  scope: { merchantId: 'm_1', livemode: false },
  ip: '192.0.2.1',
};
const line = { method: 'GET', url: '/v1/deliveries?limit=1' };
const at = (now: number, keys = key) =>
  new SignedPrincipals(Keyring.parse(keys), { now: () => now });
const header = at(0).sign(line, { principal, access: 'merchant', requestId: 'req_1' });
const request = (changes = {}, value = header): any => ({
  raw: { ...line, ...changes, headers: { [PRINCIPAL_HEADER]: value } },
});

it('carries the caller and the request id, also to a service that has a newer key', () => {
  expect(at(29_999, `${otherKey},${key}`).authenticate(request(), 'merchant')).toEqual(principal);
  expect(at(0).requestIdOf(request().raw)).toBe('req_1');
});

function asLive() {
  const [keyId, voucher, signature] = header.split('.');
  const text = Buffer.from(voucher!, 'base64url').toString().replace('false', 'true');
  return [keyId, Buffer.from(text).toString('base64url'), signature].join('.');
}

it.each([
  ['once it has expired', () => at(30_000).authenticate(request(), 'merchant')],
  ['for another method', () => at(0).authenticate(request({ method: 'POST' }), 'merchant')],
  ['for another URL', () => at(0).authenticate(request({ url: '/v1/deliveries' }), 'merchant')],
  ['for another kind of route', () => at(0).authenticate(request(), 'admin')],
  ['under another master key', () => at(0, otherKey).authenticate(request(), 'merchant')],
  ['when it was edited', () => at(0).authenticate(request({}, asLive()), 'merchant')],
])('is refused %s', (_, authenticate) => {
  expect(authenticate).toThrow('only through the gateway');
});
