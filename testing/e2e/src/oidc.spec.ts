import { generateKeyPairSync } from 'node:crypto';
import { afterEach, describe, expect, it } from 'vitest';
import { Api, outcome, useGateway } from './harness/index.js';
import { metricOf } from './harness/metrics.js';
import { OIDC_CLIENT_SECRET, OPERATOR_EMAIL, useOidcProvider } from './harness/oidc-provider.js';
import { OidcVisitor } from './harness/oidc-visitor.js';
import { CONSOLE_SESSION } from './harness/operators.js';
import { newAddress, TestMember } from './harness/team.js';

const oidc = await useOidcProvider();
const gateway = useGateway({
  ...oidc.env,
  ITPAY_OIDC_OPERATORS: `${OPERATOR_EMAIL}, group:finance=money:write, group:sre=repairs:write+tokens:write`,
});
const { anonymous } = gateway;

afterEach(() => (oidc.intercept = undefined));

async function signIn(account: string, query = '') {
  const visitor = new OidcVisitor(gateway, 'operator');
  const page = await visitor.signIn(account, query);
  const { operator, csrf_token } = await visitor.session();
  return { page, operator, headers: { cookie: visitor.cookie(), 'itpay-csrf': csrf_token } };
}

describe('an operator', () => {
  it('signs in by a verified address, returns to the page, and is named in what follows', async () => {
    const { page, operator, headers } = await signIn(
      OPERATOR_EMAIL.toUpperCase(),
      'return_to=/operator/merchants?q=tea',
    );
    expect(page).toBe('/operator/merchants?q=tea');
    expect(operator).toMatchObject({ name: OPERATOR_EMAIL, scopes: ['*'] });
    const request = { name: 'Mine', scopes: ['*'] };
    const token = await anonymous.ok('POST', '/v1/admin/tokens', request, headers);
    expect(token.created_by).toEqual({ id: operator.id, name: OPERATOR_EMAIL });
    const own = (await gateway.installation.events()).filter(
      ({ metadata }) => metadata.actor === `operator:${operator.id}`,
    );
    expect(own.map(({ type }) => type)).toEqual(['OperatorSignedIn', 'OperatorTokenIssued']);
    expect(await metricOf(gateway, 'oidc_sign_ins_total{outcome="signed_in"')).toBeGreaterThan(0);
  });

  it('gets the scopes of all their groups, and keeps one id', async () => {
    oidc.claims.set('both', { email: undefined, name: '林', groups: ['sre', 'chess', 'finance'] });
    const { operator, headers } = await signIn('both');
    expect(operator).toMatchObject({
      name: '林',
      scopes: ['money:write', 'repairs:write', 'tokens:write'],
    });
    expect(outcome(await anonymous.call('GET', '/v1/admin/merchants', undefined, headers))).toBe(
      '403 insufficient_permissions',
    );
    expect(JSON.stringify(await gateway.installation.events())).not.toContain('chess');

    oidc.claims.set('both', { groups: ['finance'] });
    expect((await signIn('both')).operator.id).toBe(operator.id);
    const earlier = await anonymous.ok('GET', CONSOLE_SESSION, undefined, headers);
    expect(earlier.operator.scopes).toEqual(['money:write']);
  });

  it('loses their open sessions once a sign-in shows that they have left the group', async () => {
    const account = newAddress();
    oidc.claims.set(account, { groups: ['sre'] });
    const { headers } = await signIn(account);
    oidc.claims.set(account, { groups: [] });
    expect((await signIn(account)).page).toBe('/operator?sso_error=not_allowed');
    expect(
      (await anonymous.ok('GET', CONSOLE_SESSION, undefined, headers)).operator,
    ).toBeUndefined();
    await expect.poll(() => gateway.log()).toContain('does not name op_');
    expect(gateway.log()).not.toContain(account);
  });

  it('can be signed out everywhere by another', async () => {
    oidc.claims.set('leaver', { groups: ['sre'] });
    const sessions = [await signIn('leaver'), await signIn('leaver')];
    const end = (id: string) => gateway.admin.call('DELETE', `/v1/admin/operators/${id}/sessions`);
    expect((await end(sessions[0]!.operator.id)).body).toEqual({ ended: 2 });
    for (const { headers } of sessions) {
      expect(await anonymous.ok('GET', CONSOLE_SESSION, undefined, headers)).toEqual({
        oidc: true,
      });
    }
    const { id } = sessions[0]!.operator;
    const [entry] = (await gateway.admin.ok('GET', `/v1/admin/activity?object_id=${id}`)).data;
    expect(entry).toMatchObject({ action: 'operator.sessions_ended', actor: { id: 'admin' } });
    expect(outcome(await end(`op_${'0'.repeat(26)}`))).toBe('404 not_found');
  });

  it.each([
    ['a stranger', {}],
    ['an unverified address', { email: OPERATOR_EMAIL, email_verified: false }],
    ['a name that looks like the address', { name: OPERATOR_EMAIL, groups: ['SRE', 'sre2'] }],
  ])('is not %s', async (account, claims) => {
    oidc.claims.set(account, claims);
    expect(await signIn(account)).toMatchObject({
      page: '/operator?sso_error=not_allowed',
      operator: undefined,
    });
  });
});

describe('a sign-in', () => {
  it('finishes once, and only in the browser that began it', async () => {
    const [own, other] = [1, 2].map(() => new OidcVisitor(gateway, 'operator'));
    await other!.begin();
    const callback = await own!.atProvider(await own!.begin(), OPERATOR_EMAIL);
    expect(await other!.finish(callback)).toBe('/operator?sso_error=expired');
    expect(await own!.finish(callback.replace('state=v1', 'state=v2'))).toMatch(/expired$/);
    expect((await other!.session()).operator).toBeUndefined();
    expect(await own!.finish(callback)).toBe('/operator');
    expect(await own!.finish(callback)).toBe('/operator?sso_error=expired');
    for (const secret of [new URL(callback).searchParams.get('code'), OIDC_CLIENT_SECRET]) {
      expect(gateway.log()).not.toContain(secret);
    }
  });

  it("takes no code from another's sign-in", async () => {
    const [own, other] = [1, 2].map(() => new OidcVisitor(gateway, 'operator'));
    const stolen = new URL(await own!.atProvider(await own!.begin(), OPERATOR_EMAIL));
    stolen.searchParams.set('state', new URL(await other!.begin()).searchParams.get('state')!);
    expect(await other!.finish(stolen.href)).toBe('/operator?sso_error=expired');
  });

  it('survives another that begins in a second tab', async () => {
    const visitor = new OidcVisitor(gateway, 'operator');
    const first = await visitor.begin('return_to=/operator/tokens');
    await visitor.begin();
    expect(await visitor.finish(await visitor.atProvider(first, OPERATOR_EMAIL))).toBe(
      '/operator/tokens',
    );
  });

  it('is refused if the ID token is not signed with the published key', async () => {
    const { publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const keys = [{ ...publicKey.export({ format: 'jwk' }), kid: 'first' }];
    oidc.intercept = ({ url }, response) =>
      url === '/jwks' &&
      response.setHeader('content-type', 'application/json').end(JSON.stringify({ keys }));
    expect((await signIn(OPERATOR_EMAIL)).page).toBe('/operator?sso_error=provider_error');
    await expect.poll(() => gateway.log()).toContain('signature verification failed');
  });

  it('says that the provider is down, stops nothing else, and works once it is back', async () => {
    const { headers } = await signIn(OPERATOR_EMAIL);
    const visitor = new OidcVisitor(gateway, 'operator');
    const down = `${gateway.url}/operator?sso_error=provider_down`;
    oidc.intercept = ({ socket }) => socket.destroy();
    expect(await visitor.begin()).toBe(down);
    oidc.intercept = (_, response) => response.writeHead(503).end();
    expect(await visitor.begin()).toBe(down);
    await anonymous.ok('GET', '/v1/admin/tokens', undefined, headers);
    oidc.intercept = undefined;
    expect(await visitor.signIn(OPERATOR_EMAIL)).toBe('/operator');
  });

  it('is not offered to merchants unless the operator allows it', async () => {
    expect(await new OidcVisitor(gateway, 'dashboard').begin()).toBe(
      `${gateway.url}/dashboard?sso_error=not_enabled`,
    );
  });
});

describe('after a restart with other settings', () => {
  it('ends the session of an operator who is no longer named', async () => {
    oidc.claims.set('on-call', { groups: ['sre'] });
    const [kept, removed] = [await signIn(OPERATOR_EMAIL), await signIn('on-call')];
    await gateway.stop();
    await gateway.start({ env: { ...oidc.env, ITPAY_OIDC_MERCHANTS: 'true' } });
    const list = async ({ headers }: typeof kept) =>
      outcome(await anonymous.call('GET', '/v1/admin/tokens', undefined, headers));
    expect([await list(kept), await list(removed)]).toEqual(['200', '401 auth_invalid']);
  });

  it("lets in a merchant's member by a verified address, to the dashboard alone", async () => {
    const owner = await TestMember.owner(gateway, (await gateway.merchant()).account.id);
    const email = newAddress();
    await owner.ok('POST', '/v1/members', { email, role: 'support' });
    oidc.claims.set('pretender', { email, email_verified: false });
    const visitor = () => new OidcVisitor(gateway, 'dashboard');
    expect(await visitor().signIn('pretender')).toBe('/dashboard?sso_error=unverified');
    expect(await visitor().signIn(OPERATOR_EMAIL)).toBe('/dashboard?sso_error=not_allowed');
    expect((await signIn(email)).page).toBe('/operator?sso_error=not_allowed');

    const member = visitor();
    expect(await member.session()).toEqual({ oidc: true });
    expect(await member.signIn(email)).toBe('/dashboard');
    expect((await member.session()).member).toMatchObject({ email, role: 'support' });
  });
});

it("reaches a provider on a private address, which stays closed to merchants' webhooks", async () => {
  await gateway.stop();
  await gateway.start({ env: { ITPAY_OUTBOUND_ALLOW: '127.0.0.2/32' } });
  expect((await signIn(OPERATOR_EMAIL)).page).toBe('/operator');
  const { test } = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Curious' });
  const refused = await new Api(gateway, test.api_key).call('POST', '/v1/webhook-endpoints', {
    url: oidc.issuer,
    enabled_events: ['*'],
  });
  expect([refused.status, JSON.stringify(refused.body)]).toEqual([
    400,
    expect.stringContaining('may not call'),
  ]);
});
