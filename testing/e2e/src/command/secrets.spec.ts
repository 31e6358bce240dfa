import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { ADMIN_TOKEN, Api, bearer } from '../harness/index.js';
import { type Route, routesOf } from '../harness/routes.js';
import { scenario } from '../harness/scenario.js';
import { RESOURCES, ruleOf } from './every-route/access-rules.js';
import type { Sample } from './every-route/schemathesis.js';
import { sendSample } from './every-route/send.js';
import { gateway, fixture } from './every-route/fixture.js';

const PAYER = 'a client secret';
const SCOPES = RESOURCES.flatMap((resource) => [`${resource}:read`, `${resource}:write`]);
const GOODS_READERS = ['deliveries:read', 'deliveries:write', PAYER];

/** Each kind of secret, and the callers that may see it since they can already do what it allows. */
async function secrets(): Promise<Record<string, [mark: RegExp, shownTo: string[]]>> {
  const { seeded } = await fixture();

  const literal = (text: string) => new RegExp(text.replace(/\W/g, '\\$&'));
  const withUrls = ['services:write', 'deliveries:write', 'webhooks:write'];
  return {
    'client secret': [/_secret_[0-9a-f]{8}/, ['deliveries:write', PAYER]],
    link: [/sig=\w{8}/, GOODS_READERS],
    'licence key': [/marked-licence/, GOODS_READERS],
    "a licence's own key": [/"license_key"/, ['licenses:write']],
    'unsold key': [/marked-pool/, ['key_pools:write']],
    "merchant's link": [/marked-access/, GOODS_READERS],
    'source URL': [/marked-source/, ['services:write']],
    'password in a URL': [/marked-password/, withUrls],
    'signing secret': [/whsec_[\w+/]{16}/, ['webhooks:write']],
    'receipt secret': [literal(seeded.merchant.secrets.receipt_secret), ['webhooks:write']],
    'new API key': [/sk_(test|liv)_\w{40}/, ['api_keys:write']],
    "another's API key": [literal(seeded.merchant.token!), []],
    'channel credential': [literal(seeded.live.credentials.api_secret!), []],
    // An invitation needs every permission of its role.
    'sign-in link': [/\/dashboard\/\w+#\w/, []],
    'admin token': [literal(ADMIN_TOKEN), []],
  };
}

const keysByOwner = new Map<string, Promise<Record<string, string>>>();

/** A key for each single scope, in the merchant and mode of that key. */
function narrowKeys(owner: string) {
  const api = new Api(gateway, owner);
  const issue = async (scope: string) => [
    scope,
    (await api.ok('POST', '/v1/api-keys', { permissions: [scope] })).api_key,
  ];
  if (!keysByOwner.has(owner)) {
    keysByOwner.set(owner, Promise.all(SCOPES.map(issue)).then(Object.fromEntries));
  }
  return keysByOwner.get(owner)!;
}

async function samplesFor({ method, path, operation }: Route): Promise<Sample[]> {
  const { plan, seeded } = await fixture();
  const planned = plan.samples[operation.operationId] ?? [{}];
  const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name!);
  if (path === '/v1/events') return [{ query: { after: seeded.cursor } }];
  if (operation.parameters.some(({ name }: any) => name === 'limit') && names.length === 0) {
    return planned.map((sample) => ({ ...sample, query: { ...sample.query, limit: '100' } }));
  }
  if (method !== 'GET' || names.length !== 1) return planned;
  return [...planned, ...seeded.marked.ids.map((id) => ({ path: { [names[0]!]: id } }))];
}

/** Every secret that came back. A creation is first made by the owner, and then repeated. */
const secretsSeen = scenario(async () => {
  const { plan, seeded } = await fixture();
  const kinds = Object.entries(await secrets());
  const routes = (await routesOf(gateway)).filter(
    ({ method, path }) => !['public', 'admin'].includes(ruleOf(method, path).access),
  );
  const seen: { kind: string; caller: string; route: string }[] = [];
  // Reads go first, since a write may use its object up.
  for (const route of routes.toSorted((a, b) => +(b.method === 'GET') - +(a.method === 'GET'))) {
    for (const sample of await samplesFor(route)) {
      const owner = sample.token?.startsWith('sk_') ? sample.token : plan.key;
      const callers = {
        ...(await narrowKeys(owner)),
        [PAYER]: seeded.marked.payment.client_secret,
      };
      const creates = '201' in route.operation.responses;
      const repeat: Record<string, string> = creates ? { 'idempotency-key': randomUUID() } : {};
      if (creates) await sendSample(route, sample, { ...bearer(owner), ...repeat });
      const attempts = Object.entries(callers).map(async ([caller, key]) => {
        const { text, replayed } = await sendSample(route, sample, { ...bearer(key), ...repeat });
        const isOwnPayment = creates && !replayed;
        for (const [kind, [mark]] of kinds) {
          if (!mark.test(text) || (kind === 'client secret' && isOwnPayment)) continue;
          seen.push({ kind, caller, route: `${route.method} ${route.path}` });
        }
      });
      await Promise.all(attempts);
    }
  }
  return seen;
});

it('shows no secret, on any route, to a single scope that lacks its power', async () => {
  const rules = await secrets();
  // The feed stands in for an endpoint, which this scope may add.
  const isEndpoint = ({ caller, route }: any) =>
    caller === 'webhooks:write' && route === 'GET /v1/events';
  const leaks = (await secretsSeen())
    .filter((one) => !rules[one.kind]![1].includes(one.caller) && !isEndpoint(one))
    .map(({ kind, caller, route }) => `${route} shows ${caller} a ${kind}`);
  expect([...new Set(leaks)]).toEqual([]);
});

it('does show each secret to the scopes that it is for', async () => {
  const seen = new Set((await secretsSeen()).map(({ kind, caller }) => `${kind} to ${caller}`));
  const due = Object.entries(await secrets()).flatMap(([kind, [, callers]]) =>
    callers.map((caller) => `${kind} to ${caller}`),
  );
  // This scope alone cannot read a payment; with one that can, it gets the secret.
  expect(due.filter((one) => !seen.has(one))).toEqual(['client secret to deliveries:write']);
  const { merchant, marked } = (await fixture()).seeded;
  const permissions = ['payment_intents:read', 'webhooks:read', 'deliveries:write'];
  const key = new Api(
    gateway,
    (await merchant.ok('POST', '/v1/api-keys', { permissions })).api_key,
  );
  const { id, client_secret } = marked.payment;
  const { event } = await marked.echo.waitFor('payment_intent.succeeded', id);
  expect(event.data).toMatchObject({ client_secret });
  expect(await key.ok('GET', `/v1/payment-intents/${id}`)).toMatchObject({ client_secret });
  expect(await key.ok('GET', `/v1/webhooks/${event.id}`)).toMatchObject(event);
});

it("gives a payment's secret to the key that created it, also on a repeat", async () => {
  const { plan, seeded } = await fixture();
  const keys = await narrowKeys(plan.key);
  const terms = { service_id: seeded.merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
  const creations: [scope: string, path: string, body: object][] = [
    ['payment_intents:write', '/v1/payment-intents', seeded.merchant.paymentRequest()],
    ['subscriptions:write', '/v1/subscriptions', terms],
  ];
  for (const [scope, path, body] of creations) {
    const create = () =>
      new Api(gateway, keys[scope]).ok('POST', path, body, { 'idempotency-key': 'order-1' });
    const first = await create();
    expect((first.first_payment ?? first).client_secret).toContain('_secret_');
    expect(await create()).toEqual(first);
  }
});

it('still shows a read-only key the rest of an event, and answers that quote no secret', async () => {
  const { plan, seeded } = await fixture();
  const reader = new Api(gateway, (await narrowKeys(plan.key))['webhooks:read']);
  const { id, client_secret, checkout_url, ...rest } = seeded.event.data;
  const shown = await reader.ok('GET', `/v1/webhooks/${seeded.event.id}`);
  expect(shown.data).toEqual({ id, ...rest });
  const answers = shown.calls.map(({ attempt_log }: any) => attempt_log[0].response_excerpt);
  expect(answers).toContain('Thanks');
});
