import { ADMIN_TOKEN, Api, bearer } from '../../harness/index.js';
import { consoleSession, newToken } from '../../harness/operators.js';
import { TestMember } from '../../harness/team.js';
import { ADMIN_RESOURCES, isOpenToReaders, RESOURCES } from './access-rules.js';
import { fixture, gateway } from './fixture.js';
import { goesOnWhileSuspended, roleMay, ROLES } from './role-rules.js';
import type { Credential } from './send.js';

/** Each request has an unknown parameter, so one that is authorised does nothing and gets this reply. */
const LET_IN = '400 invalid_request';
const UNKNOWN = '401 auth_invalid';
const FORBIDDEN = '403 insufficient_permissions';
const SUSPENDED = '403 merchant_suspended';

interface Route {
  access: string;
  resource: string;
  method: string;
  path: string;
}

type Case = [caller: string, credential: Credential, outcome: string];

/** Gives the reply that each of some callers should get on a route. */
export type Callers = (route: Route) => Case[];

/** For each resource: a holder of all the others, a reader and a writer. */
async function holders(resources: string[], make: (held: string[]) => Promise<string>) {
  const made = new Map<string, Credential[]>();
  for (const resource of resources) {
    const others = resources.filter((other) => other !== resource).map((other) => `${other}:write`);
    const permissions = [others, [`${resource}:read`], [`${resource}:write`]];
    made.set(resource, (await Promise.all(permissions.map(make))).map(bearer));
  }
  return ({ resource, method, path }: Route): Case[] => {
    const [lacking, reader, writer] = made.get(resource)!;
    return [
      ['one with all other resources', lacking!, FORBIDDEN],
      ['one that reads', reader!, isOpenToReaders(method, path) ? LET_IN : FORBIDDEN],
      ['one that writes', writer!, LET_IN],
    ];
  };
}

export async function merchantsCredentials(): Promise<Callers> {
  const { seeded } = await fixture();
  const { merchant } = seeded;
  const newKey = (fields: object) => merchant.ok('POST', '/v1/api-keys', fields);
  const keys = await holders(
    RESOURCES,
    async (permissions) => (await newKey({ permissions })).api_key,
  );
  const revoked = await newKey({});
  await merchant.ok('DELETE', `/v1/api-keys/${revoked.id}`);
  const elsewhere = await newKey({ ip_whitelist: ['203.0.113.0/24'] });
  const session = await seeded.sessionOf(merchant);
  const forged = { ...session, 'itpay-csrf': 'guess' };
  const clientSecret = bearer(seeded.sale.client_secret);

  return (route) => {
    if (route.access === 'admin') {
      return [
        ['nobody', {}, UNKNOWN],
        ['a test key', bearer(merchant.token!), UNKNOWN],
        ['a live key', bearer(merchant.account.live.api_key), UNKNOWN],
        ['a client secret', clientSecret, UNKNOWN],
        ['a session', session, UNKNOWN],
      ];
    }
    const isOptional = route.access === 'optional';
    return [
      ['nobody', {}, isOptional ? LET_IN : UNKNOWN],
      ['a client secret', clientSecret, route.access === 'payer' ? LET_IN : UNKNOWN],
      ['a session', session, LET_IN],
      ['a cookie without its token', forged, isOptional ? LET_IN : '403 csrf_failed'],
      ...keys(route),
      ['a revoked key', bearer(revoked.api_key), '401 auth_revoked'],
      ['a key for other addresses', bearer(elsewhere.api_key), '403 ip_not_allowed'],
    ];
  };
}

export async function operatorsCredentials(): Promise<Callers> {
  await fixture();
  const tokens = await holders(
    ADMIN_RESOURCES,
    async (scopes) => (await newToken(gateway, scopes)).token,
  );
  const [named, revoked] = [await newToken(gateway, ['*']), await newToken(gateway, ['*'])];
  const ended = await consoleSession(gateway, revoked.token);
  await gateway.admin.ok('DELETE', `/v1/admin/tokens/${revoked.id}`);
  const elsewhere = await newToken(gateway, ['*'], { ip_whitelist: ['203.0.113.0/24'] });
  const session = await consoleSession(gateway);
  const repairer = await consoleSession(
    gateway,
    (await newToken(gateway, ['repairs:write'])).token,
  );

  return (route) => {
    if (route.access !== 'admin') {
      const asMember = { ...session, 'itpay-mode': 'test' };
      return [
        ['the admin token', bearer(ADMIN_TOKEN), UNKNOWN],
        ['a named token', bearer(named.token), UNKNOWN],
        ["the console's session", asMember, route.access === 'optional' ? LET_IN : UNKNOWN],
      ];
    }
    return [
      ['the admin token', bearer(ADMIN_TOKEN), LET_IN],
      ['a named token', bearer(named.token), LET_IN],
      ...tokens(route),
      ['a revoked token', bearer(revoked.token), '401 auth_revoked'],
      ['a token for other addresses', bearer(elsewhere.token), '403 ip_not_allowed'],
      ["the console's session", session, LET_IN],
      ['its cookie without its token', { ...session, 'itpay-csrf': 'guess' }, '403 csrf_failed'],
      ["a revoked token's session", ended, UNKNOWN],
      ['a session for repairs', repairer, route.resource === 'repairs' ? LET_IN : FORBIDDEN],
    ];
  };
}

/** A merchant's two keys and a member of each role, after the operator's `actions` on it. */
export async function team(...actions: string[]): Promise<Callers> {
  await fixture();
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name: 'With every role' });
  const live = new Api(gateway, account.live.api_key);
  const members = await Promise.all(ROLES.map((role) => TestMember.invited(gateway, live, role)));
  for (const action of actions) {
    await gateway.admin.ok('POST', `/v1/admin/merchants/${account.id}/${action}`);
  }
  const isActive = (actions.at(-1) ?? 'resume') === 'resume';

  return ({ access, resource, method, path }) => {
    if (access === 'admin') return ROLES.map((role, at) => [role, members[at]!.headers, UNKNOWN]);
    const allowed = isActive || goesOnWhileSuspended(method, path) ? LET_IN : SUSPENDED;
    const sessions = ROLES.map((role, at): Case => {
      const outcome = roleMay(role, resource, method, path) ? allowed : FORBIDDEN;
      // Where a key is optional, a session counts as nobody.
      return [role, members[at]!.headers, access === 'optional' ? LET_IN : outcome];
    });
    return [
      ['a test key', bearer(account.test.api_key), allowed],
      ['a live key', bearer(account.live.api_key), allowed],
      ...sessions,
    ];
  };
}
