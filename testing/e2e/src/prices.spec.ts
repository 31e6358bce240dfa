import { randomUUID } from 'node:crypto';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { outcome, type TestMerchant, useGateway } from './harness/index.js';

const gateway = useGateway();

const cny = (value: number) => ({ value, currency: 'CNY' });
const SMALL = { amount: 1000, currency: 'CNY', label: 'Small' };
const LARGE = { amount: 50_000, currency: 'CNY', label: 'Large' };

async function shop() {
  const merchant = await gateway.merchant();
  const id = merchant.serviceId;
  const update = (terms: object) => merchant.call('POST', '/v1/services', { id, ...terms });
  const list = async (...one_time: object[]) =>
    (await update({ pricing: { one_time } })).body.pricing.one_time.map(({ id }: any) => id);
  return { merchant, id, update, list };
}

describe("a price's id", () => {
  it('outlasts reordering and edits by a client that sends none', async () => {
    const { merchant, id, list } = await shop();
    const [small, large] = await list(SMALL, { ...LARGE, id: 'large' });
    expect([small, large]).toEqual([expect.stringMatching(/^price_/), 'large']);
    expect(await list(LARGE, { ...SMALL, amount: 1200 })).toEqual([large, small]);
    expect(await list({ ...LARGE, label: 'Big' })).toEqual([large]);
    const { data } = await merchant.ok('GET', '/v1/discovery/services');
    expect(data).toMatchObject([{ id, pricing: { one_time: [{ id: large }] } }]);
  });

  it('is refused if another price or a plan has it', async () => {
    const { merchant, update } = await shop();
    await merchant.offerPlan();
    for (const ids of [['a', 'a'], ['starter']]) {
      const reply = await update({ pricing: { one_time: ids.map((id) => ({ ...SMALL, id })) } });
      expect(reply.body.error.message).toContain('pricing.one_time must not repeat an id');
    }
  });
});

type Buy = (merchant: TestMerchant, choice: object) => Promise<any>;

const post = async (merchant: TestMerchant, path: string, body: object) =>
  (await merchant.call('POST', path, body)).body;
const throughLink: Buy = async ({ serviceId }, choice) =>
  (await gateway.anonymous.call('POST', `/v1/payment-links/${serviceId}/payments`, choice)).body;

const ONE_TIME_ROUTES: Record<string, Buy> = {
  'the payment link': throughLink,
  discovery: (m, choice) => post(m, `/v1/discovery/services/${m.serviceId}/payments`, choice),
  "the merchant's server": (m, choice) =>
    post(m, '/v1/payment-intents', m.paymentRequest({ amount: undefined, ...choice })),
  async MCP({ serviceId: service_id, token }, choice) {
    const client = new Client({ name: 'buyer', version: '1.0.0' });
    const requestInit = { headers: { authorization: `Bearer ${token}` } };
    const url = new URL(`${gateway.url}/mcp`);
    await client.connect(new StreamableHTTPClientTransport(url, { requestInit }));
    onTestFinished(() => client.close());
    const call = { name: 'create_payment', arguments: { service_id, ...choice } };
    return JSON.parse(((await client.callTool(call)) as any).content[0].text);
  },
};

it.each(Object.entries(ONE_TIME_ROUTES))('charges what was shown, through %s', async (_, buy) => {
  const { merchant, list } = await shop();
  const [price_id] = await list(SMALL, LARGE);
  const shown = { price_id, expected_amount: cny(1000) };

  await list(LARGE, SMALL);
  const { id } = await buy(merchant, shown);
  const payment = await merchant.ok('GET', `/v1/payment-intents/${id}`);
  expect(payment).toMatchObject({ amount: cny(1000), price_id });

  await list(LARGE, { ...SMALL, amount: 1200 });
  expect((await buy(merchant, shown)).error).toMatchObject({
    code: 'price_changed',
    details: { price_id, current_amount: cny(1200) },
  });
  await list(LARGE);
  expect((await buy(merchant, { price_id })).error.code).toBe('price_changed');
  expect((await merchant.ok('GET', '/v1/payment-intents')).pagination.total).toBe(1);
});

it.each<[string, Buy]>([
  ['the payment link', throughLink],
  [
    "the merchant's server",
    async (m, choice) => {
      const request = { service_id: m.serviceId, channel: 'alipay', ...choice };
      const reply = await post(m, '/v1/subscriptions', request);
      return reply.first_payment ?? reply;
    },
  ],
])('subscribes at the price that was shown, through %s', async (_, buy) => {
  const { merchant } = await shop();
  await merchant.offerPlan();
  const usd = (value: number) => ({ expected_amount: { value, currency: 'USD' } });
  for (const name of ['plan_id', 'price_id']) {
    expect(await buy(merchant, { [name]: 'starter', ...usd(999) })).toMatchObject({
      price_id: 'starter',
      subscription_id: expect.any(String),
    });
    for (const stale of [
      { [name]: 'starter', ...usd(899) },
      { [name]: 'gone', ...usd(999) },
    ]) {
      expect((await buy(merchant, stale)).error.code).toBe('price_changed');
    }
  }
  expect((await merchant.ok('GET', '/v1/payment-intents')).pagination.total).toBe(2);
});

it('still sells by position, and answers a repeat after the price has changed', async () => {
  const { merchant, list } = await shop();
  const [, large] = await list(SMALL, LARGE);
  const choice = { price_index: 1, expected_amount: cny(50_000) };
  const request = { ...choice, idempotency_key: randomUUID() };
  const first = await throughLink(merchant, request);
  expect(first).toMatchObject({ amount: cny(50_000), price_id: large });
  await list(LARGE, SMALL);
  expect((await throughLink(merchant, choice)).error.code).toBe('price_changed');
  expect((await throughLink(merchant, request)).id).toBe(first.id);
});

it('takes one of the updates that were made to the same revision', async () => {
  const { merchant, id, update } = await shop();
  const { revision: expected_revision } = await merchant.ok('GET', `/v1/services/${id}`);
  const replies = await Promise.all(
    ['One', 'Two', 'Three'].map((name) => update({ name, expected_revision })),
  );
  expect(replies.map(outcome).sort()).toEqual(['200', ...Array(2).fill('409 revision_conflict')]);
  const { name } = replies.find(({ status }) => status === 200)!.body;
  const byName = (name: string) =>
    merchant.call('POST', '/v1/services', { name, expected_revision });
  expect((await byName(name)).body.error.details).toMatchObject({ current_revision: 2 });
  expect(outcome(await byName('Nobody has this name'))).toBe('409 revision_conflict');
  expect((await merchant.ok('GET', '/v1/services')).data).toMatchObject([{ name, revision: 2 }]);
});

describe('a refund of a subscription', () => {
  async function subscribed() {
    const { merchant } = await shop();
    await merchant.offerPlan();
    const request = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
    const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
    const pay = (payment: any) =>
      merchant.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
    await pay(first_payment);
    const read = () => merchant.ok('GET', `/v1/subscriptions/${id}`);
    const advance = () => merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    async function refund(fields: object = {}) {
      const terms = { payment_intent_id: first_payment.id, ...fields };
      const made = await merchant.ok('POST', '/v1/refunds', terms);
      await merchant.receiver.waitFor('refund.succeeded', made.id);
    }
    return { merchant, id, pay, read, advance, refund };
  }

  it('ends it once the whole payment has been given back', async () => {
    const { merchant, id, read, refund } = await subscribed();
    await refund({ amount: { value: 500, currency: 'USD' } });
    expect((await read()).status).toBe('active');
    await refund();
    await merchant.receiver.waitFor('subscription.ended', id);
    expect(await read()).toMatchObject({ status: 'cancelled', ended_at: expect.any(String) });
  });

  it('withdraws the renewal that was waiting', async () => {
    const { read, advance, refund } = await subscribed();
    await advance();
    await refund();
    await expect
      .poll(read)
      .toMatchObject({ status: 'cancelled', latest_payment: { status: 'cancelled' } });
  });

  it('leaves it if asked to, or if a later period has been paid for', async () => {
    const kept = await subscribed();
    await kept.refund({ keep_subscription: true });
    const renewed = await subscribed();
    await renewed.pay((await renewed.advance()).latest_payment);
    await renewed.refund();
    expect([(await kept.read()).status, (await renewed.read()).status]).toEqual([
      'active',
      'active',
    ]);
  });
});
