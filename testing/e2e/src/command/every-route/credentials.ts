import { expect, it } from 'vitest';
import { routesOf, withId } from '../../harness/routes.js';
import { LISTED_ROUTES, ruleOf, UNDOCUMENTED_PUBLIC } from './access-rules.js';
import { type Callers, merchantsCredentials, operatorsCredentials, team } from './callers.js';
import { gateway, servedRoutes, fixture } from './fixture.js';
import { ROUTES_NAMED } from './role-rules.js';
import { send } from './send.js';

async function wrongReplies(casesFor: Callers) {
  const wrong: string[] = [];
  for (const route of servedRoutes()) {
    const [method = '', path = ''] = route.split(' ');
    const rule = ruleOf(method, path);
    if (rule.access === 'public') continue;
    const attempts = casesFor({ ...rule, method, path }).map(async ([caller, credential, due]) => {
      const { outcome } = await send(method, `${withId(path, 'a')}?stray=1`, credential);
      const expected = method === 'HEAD' ? due.slice(0, 3) : due;
      if (outcome !== expected) wrong.push(`${route} gave ${caller} ${outcome}, not ${expected}`);
    });
    await Promise.all(attempts);
  }
  return wrong;
}

export function testCredentials() {
  it('is in the OpenAPI document, but for the pages and MCP', async () => {
    await fixture();
    const documented = (await routesOf(gateway)).map(({ method, path }) => `${method} ${path}`);
    const served = new Set(servedRoutes().map((route) => route.replace(/^HEAD/, 'GET')));
    expect([...served].sort()).toEqual([...documented, ...UNDOCUMENTED_PUBLIC, 'POST /mcp'].sort());
    expect([...LISTED_ROUTES, ...ROUTES_NAMED].filter((route) => !served.has(route))).toEqual([]);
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

  it.each([
    ["merchants' keys, sessions and payers", merchantsCredentials],
    ["operators' tokens and sessions", operatorsCredentials],
    ['each role', () => team()],
    ['each role and key of a suspended merchant', () => team('suspend')],
    ['each role and key of a resumed merchant', () => team('suspend', 'resume')],
    ['each role and key of a closed merchant', () => team('close')],
  ])('lets in those that it is for, and no others, among %s', async (_, callers) => {
    expect(await wrongReplies(await callers())).toEqual([]);
  });
}
