import { expect, it } from 'vitest';
import { Api, outcome, useGateway } from './harness/index.js';
import { routesOf, withId } from './harness/routes.js';

const gateway = useGateway({ ITPAY_TRUSTED_PROXIES: '127.0.0.1/32' });
const from = (address: string) => ({ 'x-forwarded-for': address });
const list = async (key: string, headers?: Record<string, string>) =>
  outcome(await new Api(gateway, key).call('GET', '/v1/payment-intents', undefined, headers));

it("creates, lists and revokes the specification's key, which works only where and as allowed", async () => {
  const merchant = await gateway.merchant();
  await merchant.createPayment();
  const request = {
    label: 'CI/CD Pipeline',
    permissions: ['payment_intents:read', 'webhooks:read'],
    ip_whitelist: ['203.0.113.0/24', '2001:db8::/32'],
  };
  const { api_key, ...key } = await merchant.ok('POST', '/v1/api-keys', request);
  expect(key).toMatchObject({ ...request, status: 'active', livemode: false });
  expect((await merchant.ok('GET', '/v1/api-keys')).data).toEqual([key, expect.anything()]);

  const inside = from('203.0.113.7');
  expect([
    await list(api_key, inside),
    await list(api_key, from('2001:db8::7')),
    await list(api_key),
  ]).toEqual(['200', '200', '403 ip_not_allowed']);
  const reader = new Api(gateway, api_key);
  expect(
    outcome(await reader.call('POST', '/v1/payment-intents', merchant.paymentRequest(), inside)),
  ).toBe('403 insufficient_permissions');
  expect(
    (await reader.ok('GET', '/v1/payment-intents', undefined, inside)).data[0],
  ).not.toHaveProperty('client_secret');

  expect(await merchant.ok('DELETE', `/v1/api-keys/${key.id}`)).toMatchObject({
    status: 'revoked',
  });
  expect(await list(api_key, inside)).toBe('401 auth_revoked');
  expect(JSON.stringify(await gateway.installation.events())).not.toContain(api_key.slice(-20));
});

it('refuses on every route a key that has every permission but the one needed', async () => {
  const merchant = await gateway.merchant();
  // Paymentwall's route has another error shape, which the confirmations' tests have.
  const routes = (await routesOf(gateway)).filter(
    ({ operation, credential }) =>
      operation['x-resource'] && !['paymentwall', 'admin'].includes(credential),
  );
  const resources = [...new Set(routes.map(({ operation }) => operation['x-resource']))];
  expect(resources).toHaveLength(16);
  for (const resource of resources) {
    const others = resources.filter((other) => other !== resource).map((other) => `${other}:write`);
    const keyWith = async (permissions: string[]) =>
      new Api(gateway, (await merchant.ok('POST', '/v1/api-keys', { permissions })).api_key);
    const [stranger, reader] = [
      await keyWith(others),
      await keyWith([...others, `${resource}:read`]),
    ];
    for (const { method, path } of routes.filter(
      ({ operation }) => operation['x-resource'] === resource,
    )) {
      const reply = await (method === 'GET' ? stranger : reader).call(method, withId(path, 'a'));
      expect(outcome(reply), `${method} ${path}`).toBe('403 insufficient_permissions');
    }
  }
});

it('lets no key mint a stronger one, and by default passes its own limits on', async () => {
  const merchant = await gateway.merchant();
  const limits = { permissions: ['api_keys:write'], ip_whitelist: ['127.0.0.0/8'] };
  const weak = new Api(gateway, (await merchant.ok('POST', '/v1/api-keys', limits)).api_key);
  expect(await weak.ok('POST', '/v1/api-keys', {})).toMatchObject(limits);
  for (const stronger of [{ permissions: ['*'] }, { ip_whitelist: [] }]) {
    expect(outcome(await weak.call('POST', '/v1/api-keys', stronger))).toBe(
      '403 insufficient_permissions',
    );
  }
  expect(outcome(await weak.call('POST', '/v1/api-keys', { ip_whitelist: ['127.0.0.1/33'] }))).toBe(
    '400 invalid_request',
  );
});

it('rotates a key with an overlap, after which the old one has expired', async () => {
  const merchant = await gateway.merchant();
  const rotate = (id: string, overlap_seconds: number) =>
    merchant.ok('POST', `/v1/api-keys/${id}/rotate`, { overlap_seconds });
  const first = await merchant.ok('POST', '/v1/api-keys', { label: 'Shop' });
  const second = await rotate(first.id, 3600);
  const third = await rotate(second.id, 0);
  expect(third.label).toBe('Shop');
  expect(await Promise.all([first, second, third].map(({ api_key }) => list(api_key)))).toEqual([
    '200',
    '401 auth_expired',
    '200',
  ]);
});

it('lets the operator give a new key to a merchant who has none left', async () => {
  const merchant = await gateway.merchant();
  const [only] = (await merchant.ok('GET', '/v1/api-keys')).data;
  await merchant.ok('DELETE', `/v1/api-keys/${only.id}`);
  const { api_key } = await gateway.admin.ok(
    'POST',
    `/v1/admin/merchants/${merchant.account.id}/api-keys`,
    { mode: 'test' },
  );
  expect((await new Api(gateway, api_key).ok('GET', '/v1/services')).data).toMatchObject([
    { id: merchant.serviceId },
  ]);
});
