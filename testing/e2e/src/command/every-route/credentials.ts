import { expect, it } from 'vitest';
import { ADMIN_TOKEN, bearer } from '../../harness/index.js';
import { routesOf, withId } from '../../harness/routes.js';
import {
  isOpenToReaders,
  LISTED_ROUTES,
  RESOURCES,
  type Rule,
  ruleOf,
  UNDOCUMENTED_PUBLIC,
} from './access-rules.js';
import { type Credential, send } from './send.js';
import { gateway, servedRoutes, fixture } from './fixture.js';

/** Each request has an unknown parameter, so one that is authorised does nothing and gets this reply. */
const LET_IN = '400 invalid_request';
const UNKNOWN = '401 auth_invalid';
const FORBIDDEN = '403 insufficient_permissions';

type Case = [caller: string, credential: Credential, outcome: string];

/** Resolves with a function that gives the reply each kind of caller should get on a route. */
async function callers() {
  const { seeded } = await fixture();
  const { merchant } = seeded;
  const newKey = (fields: object) => merchant.ok('POST', '/v1/api-keys', fields);
  const keyWith = async (...permissions: string[]) =>
    bearer((await newKey({ permissions })).api_key);
  const scoped = new Map<string, Credential[]>();
  for (const resource of RESOURCES) {
    const others = RESOURCES.filter((other) => other !== resource).map((other) => `${other}:write`);
    const permissions = [others, [`${resource}:read`], [`${resource}:write`]];
    scoped.set(resource, await Promise.all(permissions.map((held) => keyWith(...held))));
  }
  const revoked = await newKey({});
  await merchant.ok('DELETE', `/v1/api-keys/${revoked.id}`);
  const elsewhere = await newKey({ ip_whitelist: ['203.0.113.0/24'] });
  const session = await seeded.sessionOf(merchant);
  const [admin, clientSecret] = [bearer(ADMIN_TOKEN), bearer(seeded.sale.client_secret)];

  return (rule: Rule, method: string, path: string): Case[] => {
    if (!('resource' in rule)) {
      return [
        ['the admin token', admin, LET_IN],
        ['nobody', {}, UNKNOWN],
        ['a test key', bearer(merchant.token!), UNKNOWN],
        ['a live key', bearer(merchant.account.live.api_key), UNKNOWN],
        ['a client secret', clientSecret, UNKNOWN],
        ['a session', session, UNKNOWN],
      ];
    }
    const [lacking, reader, writer] = scoped.get(rule.resource)!;
    const isOptional = rule.access === 'optional';
    const forged = { ...session, 'itpay-csrf': 'guess' };
    return [
      ['nobody', {}, isOptional ? LET_IN : UNKNOWN],
      ['the admin token', admin, UNKNOWN],
      ['a client secret', clientSecret, rule.access === 'payer' ? LET_IN : UNKNOWN],
      ['a session', session, LET_IN],
      ['a cookie without its token', forged, isOptional ? LET_IN : '403 csrf_failed'],
      ['a key for all other resources', lacking!, FORBIDDEN],
      ['a key that reads', reader!, isOpenToReaders(method, path) ? LET_IN : FORBIDDEN],
      ['a key that writes', writer!, LET_IN],
      ['a revoked key', bearer(revoked.api_key), '401 auth_revoked'],
      ['a key for other addresses', bearer(elsewhere.api_key), '403 ip_not_allowed'],
    ];
  };
}

export function testCredentials() {
  it('is in the OpenAPI document, but for the pages and MCP', async () => {
    await fixture();
    const documented = (await routesOf(gateway)).map(({ method, path }) => `${method} ${path}`);
    const served = new Set(servedRoutes().map((route) => route.replace(/^HEAD/, 'GET')));
    expect([...served].sort()).toEqual([...documented, ...UNDOCUMENTED_PUBLIC, 'POST /mcp'].sort());
    expect(LISTED_ROUTES.filter((route) => !served.has(route))).toEqual([]);
  });

  it('is documented with the credentials and the permission that it takes', async () => {
    await fixture();
    const schemes = {
      public: [],
      admin: ['admin'],
      optional: ['none', 'merchant'],
      payer: ['merchant', 'payer'],
      merchant: ['merchant'],
    };
    for (const { method, path, operation } of await routesOf(gateway)) {
      const rule = ruleOf(method, path);
      const named = (operation.security ?? []).map((one: object) => Object.keys(one)[0] ?? 'none');
      expect
        .soft([named, operation['x-resource']], `${method} ${path}`)
        .toEqual([
          [...(path === '/api/delivery' ? ['paymentwall'] : []), ...schemes[rule.access]],
          'resource' in rule ? rule.resource : undefined,
        ]);
    }
  });

  it('lets in the callers that it is for, and no others', async () => {
    const casesFor = await callers();
    const wrong: string[] = [];
    for (const route of servedRoutes()) {
      const [method = '', path = ''] = route.split(' ');
      const rule = ruleOf(method, path);
      if (rule.access === 'public') continue;
      const attempts = casesFor(rule, method, path).map(async ([caller, credential, due]) => {
        const { outcome } = await send(method, `${withId(path, 'a')}?stray=1`, credential);
        const expected = method === 'HEAD' ? due.slice(0, 3) : due;
        if (outcome !== expected) wrong.push(`${route} gave ${caller} ${outcome}, not ${expected}`);
      });
      await Promise.all(attempts);
    }
    expect(wrong).toEqual([]);
  });
}
