import { bearer, type TestMerchant } from '../../harness/index.js';
import { post, type Recorder } from './recorder.js';

const LOGIN = { login: 'owner@shop.example', password: 'a password for tests' };

export async function manageKeys(recorder: Recorder, shop: TestMerchant) {
  const issue = (fields: object) => shop.ok('POST', '/v1/api-keys', fields);
  const scoped = await issue({
    label: 'Reader',
    permissions: ['refunds:read'],
    ip_whitelist: ['127.0.0.0/8'],
  });
  const [revoked, rotated] = [await issue({ label: 'Revoked' }), await issue({ label: 'Rotated' })];
  await shop.ok('DELETE', `/v1/api-keys/${revoked.id}`);
  const successor = await shop.ok('POST', `/v1/api-keys/${rotated.id}/rotate`, {});
  await shop.ok('POST', '/v1/webhook-secret/rotate', {});
  const listing = (list: string, { api_key }: any) => ({
    path: `/v1/${list}?limit=1`,
    headers: bearer(api_key),
  });
  recorder.askLater(
    200,
    listing('refunds', scoped),
    listing('stock', rotated),
    listing('stock', successor),
  );
  recorder.askLater(403, listing('stock', scoped));
  recorder.askLater(401, listing('stock', revoked));
  await shop.ok('POST', '/v1/webhook-secret/reveal');
  recorder.askLater(200, post('/v1/webhook-secret/reveal', {}, bearer(shop.token!)));
}

export async function signIn(recorder: Recorder, shop: TestMerchant) {
  const { gateway } = recorder;
  async function newLink() {
    const { url } = await gateway.admin.ok(
      'POST',
      `/v1/admin/merchants/${shop.account.id}/sign-in-link`,
    );
    return new URL(url).hash.slice(1);
  }
  async function session(path: string, body: object) {
    const reply = await gateway.anonymous.call('POST', path, body);
    const cookie = reply.headers.get('set-cookie')!.split(';')[0]!;
    return { cookie, 'itpay-csrf': reply.body.csrf_token as string, 'itpay-mode': 'test' };
  }
  const { login: email, password } = LOGIN;
  const ended = await session('/v1/dashboard/password', {
    token: await newLink(),
    email,
    password,
  });
  const open = await session('/v1/dashboard/session', LOGIN);
  await gateway.anonymous.ok('DELETE', '/v1/dashboard/session', undefined, ended);
  const perSession = ['csrf_token', 'expires_at', 'last_sign_in_at'];
  // It is reopened under an HTTPS address, where the cookie's name has a prefix.
  const listing = (headers: typeof open) => ({
    path: '/v1/stock?limit=1',
    headers: { ...headers, cookie: `__Host-${headers.cookie}` },
  });
  recorder.askLater(401, listing(ended));
  recorder.askLater(
    200,
    listing(open),
    post('/v1/dashboard/session', LOGIN, {}, perSession),
    post('/v1/dashboard/password', { token: await newLink(), email, password }, {}, perSession),
  );
}

export async function manageServices(shop: TestMerchant) {
  const { id } = await shop.ok('POST', '/v1/services', {
    name: 'Withdrawn',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    endpoint: shop.receiver.url,
  });
  for (const action of ['activate', 'pause', 'resume', 'deprecate']) {
    await shop.ok('PATCH', `/v1/services/${id}/${action}`);
  }
  await shop.ok('DELETE', `/v1/services/${id}`);
  await shop.ok('POST', '/v1/services', {
    id: shop.serviceId,
    description: 'Field guides, 野外指南, คู่มือ',
    tags: ['guides'],
    collect_email: 'optional',
    reissues: 5,
    accepted_channels: ['alipay', 'wechat', 'promptpay'],
    payment_methods: { one_time: true, cumulative: true },
    pricing: {
      one_time: [{ amount: 99, currency: 'USD', label: 'One guide' }],
      cumulative: [{ unit: 'page', amount: 2, currency: 'USD', interval: 'monthly' }],
    },
  });
  await shop.offerPlan();
  await shop.setSupport({
    email: 'help@shop.example',
    url: 'https://shop.example/help',
    phone: '+66 2 123 4567',
  });
}
