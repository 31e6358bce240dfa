import { describe, expect, it } from 'vitest';
import { HOUR_MS } from '#libs/kernel';
import { ADMIN_TOKEN, Api, bearer, outcome, runItpay, useGateway } from './harness/index.js';
import { metricOf } from './harness/metrics.js';
import { CONSOLE_SESSION, consoleSession, newToken } from './harness/operators.js';
import { expectRefused } from './harness/refusals.js';

const gateway = useGateway({ ITPAY_TRUSTED_PROXIES: '127.0.0.1' });
const { admin, anonymous } = gateway;
const TOKENS = '/v1/admin/tokens';
const MERCHANTS = '/v1/admin/merchants';
const FORBIDDEN = '403 insufficient_permissions';

const from = (ip: string) => ({ 'x-forwarded-for': ip });
const inHours = (hours: number) => new Date(Date.now() + hours * HOUR_MS).toISOString();
const listWith = async (headers: Record<string, string>) =>
  outcome(await anonymous.call('GET', TOKENS, undefined, headers));
const actorsOf = async (stream: string) =>
  (await gateway.installation.events())
    .filter((event) => event.stream === stream)
    .map(({ metadata }) => metadata.actor);

describe('a named token', () => {
  it('does what its scopes allow, in every service, and events name it', async () => {
    const { id, api } = await newToken(gateway, ['merchants:write', 'money:read']);
    const merchant = await api.ok('POST', '/v1/merchants', { name: 'Shop' });
    await api.ok('GET', `${MERCHANTS}/${merchant.id}/balance`);
    expect(new Set(await actorsOf(`merchant-${merchant.id}`))).toEqual(new Set([`token:${id}`]));
    await expectRefused(
      gateway,
      [api.call('PUT', '/v1/admin/fx-rates', {}), FORBIDDEN, 'money:write'],
      [api.call('POST', `${MERCHANTS}/${merchant.id}/sign-in-link`), FORBIDDEN, 'credentials'],
      [api.call('GET', '/v1/services'), '401 auth_invalid'],
    );
  });

  it('is shown once, and neither stored nor logged', async () => {
    const { api: _, token, ...shown } = await newToken(gateway, ['metrics:read']);
    expect(shown).toMatchObject({ hint: token.slice(-4), created_by: { id: 'admin' } });
    expect((await admin.ok('GET', TOKENS)).data[0]).toEqual(shown);
    const { cookie } = await consoleSession(gateway, token);
    const kept = JSON.stringify(await gateway.installation.events()) + gateway.log();
    for (const secret of [token, cookie.split('.')[1]]) expect(kept).not.toContain(secret);
  });

  it('makes and revokes none that is stronger than itself', async () => {
    const limits = { ip_whitelist: ['127.0.0.0/24'], expires_at: inHours(1) };
    const maker = await newToken(gateway, ['tokens:write', 'money:write'], limits);
    const stronger = await newToken(gateway, ['*']);
    const make = (fields: object) =>
      maker.api.call('POST', TOKENS, { name: 'Child', scopes: ['money:read'], ...fields });
    await expectRefused(
      gateway,
      [make({ scopes: ['*'] }), FORBIDDEN, 'scopes'],
      [make({ ip_whitelist: [] }), FORBIDDEN, 'ip_whitelist'],
      [make({ expires_at: inHours(2) }), FORBIDDEN, 'expires_at'],
      [maker.api.call('DELETE', `${TOKENS}/${stronger.id}`), FORBIDDEN, 'scopes'],
    );
    expect((await make({})).body).toMatchObject({
      ip_whitelist: maker.ip_whitelist,
      expires_at: maker.expires_at,
      created_by: { id: maker.id, name: maker.name },
    });
  });

  it('names what is wrong with a request for one', async () => {
    const make = (fields: object) =>
      admin.call('POST', TOKENS, { name: 'Bad', scopes: ['*'], ...fields });
    const bad = '400 invalid_request';
    await expectRefused(
      gateway,
      [make({ name: ' ' }), bad, 'name'],
      [make({ scopes: [] }), bad, 'scopes'],
      [make({ scopes: ['refunds:read'] }), bad, 'scopes'],
      [make({ expires_at: '2020-01-01' }), bad, 'expires_at'],
      [make({ expires_at: '9999-12-31T23:59:59-12:00' }), bad, 'expires_at'],
      [make({ ip_whitelist: ['office'] }), bad, 'ip_whitelist'],
      [admin.call('DELETE', `${TOKENS}/tok_none`), '404 not_found'],
    );
  });

  it("cannot read another's keys by repeating its request", async () => {
    const create = (api: Api) =>
      api.ok('POST', '/v1/merchants', { name: 'Shop' }, { 'idempotency-key': 'shared' });
    const first = await create(admin);
    const second = await create((await newToken(gateway, ['merchants:write'])).api);
    expect(second.id).not.toBe(first.id);
    expect(await create(admin)).toEqual(first);
  });

  it('is made, used, listed and revoked from the command line', async () => {
    const itpay = (token: string, ...args: string[]) =>
      runItpay(args, { ITPAY_URL: gateway.url, ITPAY_ADMIN_TOKEN: token });
    const made = await itpay(ADMIN_TOKEN, 'tokens', 'create', 'CI', '--scopes', 'tokens:write');
    const token = made.stdout.trim();
    const [, id] = /(tok_\w+) +active +never +tokens:write +CI/.exec(
      (await itpay(token, 'tokens', 'list')).stdout,
    )!;
    expect(await itpay(token, 'tokens', 'revoke', id!)).toMatchObject({ status: 0 });
    expect(await itpay(token, 'tokens', 'list')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('revoked'),
    });
  });
});

describe("the console's session", () => {
  it("needs both its cookie and its CSRF token, and opens no merchant's route", async () => {
    const reply = await anonymous.call('POST', CONSOLE_SESSION, { token: ADMIN_TOKEN });
    expect(reply.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Strict$/);
    expect(reply.body).toMatchObject({ operator: { id: 'admin', scopes: ['*'] } });
    const session = await consoleSession(gateway);
    expect(await listWith(session)).toBe('200');
    expect(await listWith({ cookie: session.cookie })).toBe('403 csrf_failed');
    expect(await listWith({ ...session, 'itpay-csrf': reply.body.csrf_token })).toBe(
      '403 csrf_failed',
    );
    expect(await listWith({ ...session, cookie: 'itpay_operator=admin.guess' })).toBe(
      '401 auth_invalid',
    );
    const asMerchant = { ...session, 'itpay-mode': 'test' };
    expect(outcome(await anonymous.call('GET', '/v1/services', undefined, asMerchant))).toBe(
      '401 auth_invalid',
    );
  });

  it('ends alone on signing out, and with all the others when its token is revoked', async () => {
    const { id, token } = await newToken(gateway, ['tokens:read']);
    const [first, second] = await Promise.all([1, 2].map(() => consoleSession(gateway, token)));
    await anonymous.ok('DELETE', CONSOLE_SESSION, undefined, first);
    expect([await listWith(first!), await listWith(second!)]).toEqual(['401 auth_invalid', '200']);
    expect(await actorsOf(`operator-${id}`)).toEqual(Array(3).fill(`token:${id}`));

    const revoked = await admin.ok('DELETE', `${TOKENS}/${id}`);
    expect(await admin.ok('DELETE', `${TOKENS}/${id}`)).toEqual(revoked);
    expect(await listWith(second!)).toBe('401 auth_invalid');
    expect(await listWith(bearer(token))).toBe('401 auth_revoked');
    expect(await anonymous.ok('GET', CONSOLE_SESSION, undefined, second)).not.toHaveProperty(
      'operator',
    );
  });

  it('is not ended by a token that is weaker than its own', async () => {
    const [weak, peer] = [
      await newToken(gateway, ['tokens:write']),
      await newToken(gateway, ['tokens:read']),
    ];
    const sessions = [await consoleSession(gateway), await consoleSession(gateway, peer.token)];
    const end = (id: string) => weak.api.call('DELETE', `/v1/admin/operators/${id}/sessions`);
    expect([outcome(await end('admin')), outcome(await end(peer.id))]).toEqual([FORBIDDEN, '200']);
    expect(await Promise.all(sessions.map(listWith))).toEqual(['200', '401 auth_invalid']);
  });

  it('cannot be opened so often that a token which only reads fills the log', async () => {
    const { token, api } = await newToken(gateway, ['tokens:read']);
    const open = () => anonymous.call('POST', CONSOLE_SESSION, { token });
    for (let opened = 0; opened < 100; opened++) expect((await open()).status).toBe(200);
    expect(outcome(await open())).toBe('429 rate_limit_exceeded');
    await api.ok('GET', TOKENS);
  });

  it("keeps to its token's addresses", async () => {
    const { token } = await newToken(gateway, ['*'], { ip_whitelist: ['127.0.0.1'] });
    const [session, away] = [await consoleSession(gateway, token), from('192.0.2.1')];
    expect(await listWith(session)).toBe('200');
    expect(await listWith({ ...session, ...away })).toBe('401 auth_invalid');
    expect(await listWith({ ...bearer(token), ...away })).toBe('403 ip_not_allowed');
  });
});

describe('wrong tokens', () => {
  async function guessFrom(ip: string) {
    for (let guess = 0; guess < 20; guess++) {
      expect(await listWith({ ...bearer(`guess-${guess}`), ...from(ip) })).toBe('401 auth_invalid');
    }
    const over = await anonymous.call('POST', CONSOLE_SESSION, { token: 'guess' }, from(ip));
    expect(outcome(over)).toBe('429 rate_limit_exceeded');
    expect(Number(over.headers.get('retry-after'))).toBeGreaterThan(0);
  }

  it('are limited for each network, and lock out no token that is in use there', async () => {
    const before = await metricOf(gateway, 'wrong_operator_tokens_total');
    const { token } = await newToken(gateway, ['tokens:read']);
    const office = from('192.0.2.10');
    expect(await listWith({ ...bearer(ADMIN_TOKEN), ...office })).toBe('200');
    await guessFrom('192.0.2.10');
    expect(await listWith({ ...bearer(ADMIN_TOKEN), ...office })).toBe('200');
    expect(await listWith({ ...bearer(token), ...office })).toBe('200');
    expect(await listWith({ ...bearer('guess'), ...from('192.0.2.11') })).toBe('401 auth_invalid');
    expect(await metricOf(gateway, 'wrong_operator_tokens_total')).toBe(before + 22);
  });

  it('count once each, so a program with a stale one is told so every time', async () => {
    for (let repeat = 0; repeat < 25; repeat++) {
      expect(await listWith({ ...bearer('stale'), ...from('192.0.2.12') })).toBe(
        '401 auth_invalid',
      );
    }
  });

  it('leave a guesser unable to tell when it has hit a short admin token', async () => {
    await guessFrom('2001:db8::1');
    expect(await listWith({ ...bearer(ADMIN_TOKEN), ...from('2001:db8::2') })).toBe(
      '429 rate_limit_exceeded',
    );
  });
});

it('ends a session when its token expires, or the admin token changes', async () => {
  const brief = await newToken(gateway, ['*'], { expires_at: inHours(1) });
  const lasting = await newToken(gateway, ['*']);
  const sessions = await Promise.all(
    [brief.token, lasting.token, ADMIN_TOKEN].map((token) => consoleSession(gateway, token)),
  );
  const statuses = async () => (await Promise.all(sessions.map(listWith))).map(parseFloat);

  await gateway.stop();
  const env = { ITPAY_ADMIN_TOKEN: 'adm_another_for_the_end_to_end_tests' };
  await gateway.start({ env, clockShiftMs: 2 * HOUR_MS });
  expect(await statuses()).toEqual([401, 200, 401]);
  expect(await listWith(bearer(brief.token))).toBe('401 auth_expired');
  expect(await listWith(bearer(lasting.token))).toBe('200');
});
