import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { startAlipay } from '#testing/channel-simulators';
import { newOrder } from '../channel.fixtures.js';
import type { Credentials } from '../channel.js';
import { DAY, setUp } from './alipay.fixtures.js';
import { ALIPAY } from './index.js';

let key: Credentials;
let certified: Credentials;

beforeAll(async () => {
  const alipay = await startAlipay();
  [key, certified] = [await alipay.openAccount(), await alipay.openAccount('certificate')];
  await alipay.stop();
});

const privateKeyOf = ({ private_key }: Credentials) =>
  createPrivateKey({ key: Buffer.from(private_key!, 'base64'), format: 'der', type: 'pkcs8' });
const ownPublicKey = () =>
  createPublicKey(privateKeyOf(key)).export({ type: 'spki', format: 'der' }).toString('base64');

function problemsOf(credentials: Credentials, now = Date.now()) {
  try {
    ALIPAY.inspect(credentials, now);
  } catch (error: any) {
    expect(error.name).toBe('BadCredentials');
    expect(error.message).not.toMatch(/[A-Za-z0-9+/]{40}/);
    return Object.fromEntries(error.problems.map((one: any) => [one.field, one.problem]));
  }
  return {};
}

it('names the application and its mode', () => {
  expect(ALIPAY.inspect(key, Date.now())).toEqual({ identity: key.app_id, mode: 'key' });
  expect(ALIPAY.inspect(certified, Date.now())).toEqual({
    identity: certified.app_id,
    mode: 'certificate',
  });
  const known = ALIPAY.credentialFields.map(({ name }) => name);
  expect(known).toEqual(expect.arrayContaining(Object.keys({ ...key, ...certified })));
});

describe('as people paste them', () => {
  it.each<[string, (pem: string) => string]>([
    ['as PEM', (pem) => pem],
    ['with Windows line ends', (pem) => pem.replaceAll('\n', '\r\n')],
    ['with line breaks spelt out', (pem) => pem.replaceAll('\n', '\\n')],
    ['on one line', (pem) => pem.replaceAll('\n', ' ')],
    ['under the wrong label', (pem) => pem.replaceAll('RSA PRIVATE', 'PRIVATE')],
  ])('keys and certificates work %s', async (_, paste) => {
    const { connect, credentials } = await setUp('certificate');
    const pkcs1 = privateKeyOf(credentials).export({ type: 'pkcs1', format: 'pem' }).toString();
    const channel = connect({
      private_key: paste(pkcs1),
      app_cert: paste(credentials.app_cert!),
      alipay_cert: paste(credentials.alipay_cert!),
      alipay_root_cert: paste(credentials.alipay_root_cert!),
    });
    expect(await channel.create(newOrder('CNY'))).toHaveProperty('qrCode');
  });

  it('seller_id may be left out', async () => {
    const { alipay, context, credentials } = await setUp();
    const { seller_id, ...rest } = credentials;
    const [channel, order] = [ALIPAY.connect(rest, context), newOrder('CNY')];
    await channel.create(order);
    alipay.pay(order.id);
    const body = Buffer.from(alipay.noticeOf(order.id).body);
    expect(await channel.verifyNotice({ headers: {}, body })).toMatchObject({ kind: 'paid' });
  });
});

describe('a refusal', () => {
  it('names all that is missing, and the other mode', () => {
    expect(problemsOf({})).toEqual({
      app_id: expect.stringContaining('is required'),
      private_key: expect.stringContaining('应用私钥'),
      alipay_public_key: expect.stringContaining('app_cert, alipay_cert, alipay_root_cert'),
    });
  });

  it('names the files that certificate mode lacks', () => {
    const { alipay_cert, alipay_root_cert, ...rest } = certified;
    expect(problemsOf(rest)).toEqual({
      alipay_cert: expect.stringContaining('alipayCertPublicKey_RSA2.crt'),
      alipay_root_cert: expect.stringContaining('alipayRootCert.crt'),
    });
  });

  it.each<[string, string, () => string]>([
    ['app_id', "account's id (PID)", () => key.seller_id!],
    ['app_id', '16 digits', () => 'my-app'],
    ['seller_id', 'start with 2088', () => 'shop@example.com'],
    ['product_code', 'QR_CODE_OFFLINE', () => 'QUICK_WAP_WAY'],
    ['private_key', 'must be the private key', ownPublicKey],
    ['private_key', 'whole RSA private key', () => key.private_key!.slice(0, 800)],
    ['alipay_public_key', "is the application's public key", ownPublicKey],
    ['alipay_public_key', 'is a private key', () => key.private_key!],
    ['alipay_public_key', 'give it as alipay_cert', () => certified.alipay_cert!],
  ])('in key mode says of %s: %s', (field, problem, value) => {
    expect(problemsOf({ ...key, [field]: value() })).toEqual({
      [field]: expect.stringContaining(problem),
    });
  });

  it.each<[string, string, () => string]>([
    ['app_cert', 'not the certificate of private_key', () => certified.alipay_cert!],
    ['app_cert', 'whole X.509 certificate', ownPublicKey],
    ['alipay_cert', "is the application's certificate", () => certified.app_cert!],
    ['alipay_cert', 'only root or intermediate', () => certified.alipay_root_cert!],
    ['alipay_root_cert', 'whole of alipayRootCert.crt', () => certified.alipay_cert!],
    ['alipay_root_cert', 'RSA root', () => certified.alipay_root_cert!.split('\n\n')[0]!],
    ['alipay_public_key', 'is for key mode', () => key.alipay_public_key!],
  ])('in certificate mode says of %s: %s', (field, problem, value) => {
    const problems = problemsOf({ ...certified, [field]: value() });
    expect(problems).toEqual({ [field]: expect.stringContaining(problem) });
  });

  it('names a key that RSA2 cannot use', () => {
    const { privateKey } = generateKeyPairSync('ed25519');
    const private_key = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
    expect(problemsOf({ ...key, private_key }).private_key).toContain('RSA key of at least 2048');
  });

  it('gives the day on which a certificate expired', () => {
    const expired = expect.stringMatching(/^expired on \d{4}-\d\d-\d\d/);
    expect(problemsOf(certified, Date.now() + 3000 * DAY)).toEqual({
      app_cert: expired,
      alipay_cert: expired,
    });
  });
});
