import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { outcome, useGateway } from './harness/index.js';
import { expectRefused } from './harness/refusals.js';

const gateway = useGateway();
const PASSWORD = 'correct horse ｂａｔｔｅｒｙ';
const call = (...request: Parameters<typeof gateway.anonymous.call>) =>
  gateway.anonymous.call(...request);
const signIn = (login: string, password = PASSWORD) =>
  call('POST', '/v1/dashboard/session', { login, password });

async function newLink(merchantId: string) {
  const { url } = await gateway.admin.ok('POST', `/v1/admin/merchants/${merchantId}/sign-in-link`);
  return new URL(url).hash.slice(1);
}

function headersOf({ headers, body }: any, mode = 'test') {
  return {
    cookie: headers.get('set-cookie').split(';')[0],
    'itpay-csrf': body.csrf_token,
    'itpay-mode': mode,
  };
}

async function signedUp() {
  const merchant = await gateway.merchant();
  const [token, email] = [await newLink(merchant.account.id), `${randomUUID()}@example.com`];
  const reply = await call('POST', '/v1/dashboard/password', { token, email, password: PASSWORD });
  return { merchant, token, email, reply, headers: headersOf(reply) };
}

it('acts as the merchant in the mode named, with a cookie that scripts cannot read and that is no use alone', async () => {
  const { merchant, reply, headers } = await signedUp();
  expect(reply.headers.get('set-cookie')).toMatch(/; HttpOnly; SameSite=Strict$/);
  const services = (more = {}) => call('GET', '/v1/services', undefined, { ...headers, ...more });
  expect((await services()).body.data).toMatchObject([{ id: merchant.serviceId }]);
  expect((await services({ 'itpay-mode': 'live' })).body.data).toEqual([]);
  await expectRefused(
    gateway,
    [services({ 'itpay-csrf': 'guess' }), '403 csrf_failed'],
    [services({ 'itpay-mode': '' }), '401 auth_invalid'],
    [services({ cookie: `${headers.cookie}x` }), '401 auth_invalid'],
    [
      call('POST', '/v1/api-keys', {}, { cookie: headers.cookie, 'itpay-mode': 'live' }),
      '403 csrf_failed',
    ],
    [call('POST', '/v1/merchants', { name: 'Mine' }, headers), '401 auth_invalid'],
    [
      call('DELETE', '/v1/dashboard/session', undefined, { cookie: headers.cookie }),
      '403 csrf_failed',
    ],
    [
      call('POST', '/v1/dashboard/session', '{}', { 'content-type': 'text/plain' }),
      '415 unsupported_media_type',
    ],
  );
  await call('DELETE', '/v1/dashboard/session', undefined, headers);
  expect(outcome(await services())).toBe('401 auth_invalid');
});

it('takes a link once, signs in by address or id, and forgets all sessions at a reset', async () => {
  const { merchant, token, email } = await signedUp();
  const [byAddress, byId] = [
    await signIn(email.toUpperCase(), PASSWORD.normalize('NFKC')),
    await signIn(merchant.account.id),
  ];
  expect([byAddress, byId].map(({ body }) => body.merchant.id)).toEqual(
    Array(2).fill(merchant.account.id),
  );
  const setPassword = (fields: object) =>
    call('POST', '/v1/dashboard/password', { password: 'another password', ...fields });
  const [mine, theirs] = [
    await newLink(merchant.account.id),
    await newLink((await gateway.merchant()).account.id),
  ];
  await expectRefused(
    gateway,
    [setPassword({ token }), '403 invalid_link'],
    [setPassword({ token: mine, password: 'short' }), '400 invalid_request', '10 to'],
    [setPassword({ token: theirs, email }), '400 invalid_request', 'another merchant'],
    [signIn(email, 'wrong'), '401 auth_invalid'],
    [signIn('nobody@example.com'), '401 auth_invalid'],
  );
  await setPassword({ token: mine, email });
  expect(
    (await call('GET', '/v1/dashboard/session', undefined, headersOf(byId))).body.merchant,
  ).toBeUndefined();
  const stored = JSON.stringify(await gateway.installation.events()) + gateway.log();
  for (const secret of [token, 'correct horse', byId.headers.get('set-cookie')!.slice(45, 80)])
    expect(stored).not.toContain(secret);
});

it('gives an address to one of two merchants who ask at once, and frees it when that one takes another', async () => {
  const ids = [(await gateway.merchant()).account.id, (await gateway.merchant()).account.id];
  const setPassword = (token: string, email: string) =>
    call('POST', '/v1/dashboard/password', { token, email, password: PASSWORD });
  const email = `${randomUUID()}@example.com`;
  const tokens = await Promise.all(ids.map(newLink));
  const replies = await Promise.all(tokens.map((token) => setPassword(token, email)));
  const [winner, loser] = replies[0].status < 300 ? [0, 1] : [1, 0];
  expect(outcome(replies[loser])).toBe('400 invalid_request');
  expect((await signIn(email)).body.merchant.id).toBe(ids[winner]);

  await setPassword(await newLink(ids[winner]), `other-${email}`);
  await setPassword(tokens[loser], email);
  expect((await signIn(email)).body.merchant.id).toBe(ids[loser]);
});

it('stops taking attempts after ten, even the right one', async () => {
  const { email } = await signedUp();
  const guesses = await Promise.all(
    Array.from({ length: 12 }, (_, at) => signIn(email, `guess ${at}`)),
  );
  expect(guesses.map(outcome).sort()).toEqual([
    ...Array(10).fill('401 auth_invalid'),
    ...Array(2).fill('429 rate_limit_exceeded'),
  ]);
  expect(outcome(await signIn(email))).toBe('429 rate_limit_exceeded');
});

it('serves its pages under a policy that allows nothing inline and no other host', async () => {
  for (const path of ['/', '/dashboard/payments/pi_1', '/pay/x', '/checkout/x']) {
    const response = await fetch(gateway.url + path);
    const policy = response.headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/);
    expect(policy).not.toMatch(/unsafe|http|\*/);
    const script = /<script[^>]* src="([^"]+)"/.exec(await response.text())![1];
    const { headers } = await fetch(gateway.url + script);
    expect(headers.get('cache-control')).toContain('immutable');
    expect(headers.get('content-encoding')).toBe('gzip');
  }
});
