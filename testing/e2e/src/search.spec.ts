import { describe, expect, it } from 'vitest';
import { outcome, type TestMerchant, useGateway } from './harness/index.js';
import { newSubscriptionRequest } from './harness/samples.js';

const gateway = useGateway();

const list = (merchant: TestMerchant, query: Record<string, string>) =>
  merchant.call('GET', `/v1/payment-intents?${new URLSearchParams(query)}`);
const idsFor = async (merchant: TestMerchant, query: Record<string, string>) =>
  (await list(merchant, query)).body.data.map(({ id }: any) => id);
const newestFirst = (...payments: any[]) =>
  payments
    .map(({ id, created }) => ({ id, key: created + id }))
    .sort((a, b) => (a.key < b.key ? 1 : -1))
    .map(({ id }) => id);

describe('search', () => {
  it('finds a sale by anything that a buyer might quote, and by nothing less', async () => {
    const merchant = await gateway.merchant();
    await merchant.paidPayment({ payer: { email: 'other@example.com' }, metadata: { order: 1 } });
    const payer = { email: ' Ploy@Example.COM', human_id: 'User-7', agent_id: 'agent-7' };
    const metadata = { order: 7001, coupon: 'ฤดูร้อน 50%', lines: [{ sku: 'a/b:c' }] };
    const payment = await merchant.paidPayment({ payer, metadata });
    expect(payment).toMatchObject({ payer: { ...payer, email: 'Ploy@Example.COM' }, metadata });
    const payment_intent_id = payment.id;
    const delivery = await merchant.createDelivery(undefined, { payment_intent_id });
    const amount = { value: 1, currency: 'CNY' };
    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id, amount });

    const ids = [payment.id, delivery.id, refund.id];
    const quoted = [
      ...ids,
      ...ids.map((id) => ` ${id.toLowerCase()}\n`),
      payment.id.slice(3),
      refund.id.slice(3),
      ...['ploy@example.com', 'PLOY@EXAMPLE.COM', 'User-7', 'agent-7'],
      ...['7001', 'ฤดูร้อน 50%', 'a/b:c'],
    ];
    for (const q of quoted) expect(await idsFor(merchant, { q }), q).toEqual([payment.id]);
    const others = [
      'ploy',
      'user-7',
      '700',
      'order',
      '*',
      '$x',
      'del_x',
      `${refund.id.slice(0, -1)}9`,
    ];
    for (const q of others) expect(await idsFor(merchant, { q }), q).toEqual([]);

    const stranger = await gateway.merchant();
    for (const q of quoted) expect(await idsFor(stranger, { q }), q).toEqual([]);
  });

  it('finds the metadata of a sale that names nobody', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.createPayment({ metadata: { order: 'A-1' } });
    expect(await idsFor(merchant, { q: 'A-1' })).toEqual([id]);
  });

  it('pages, sorts and filters matches of several kinds as one list', async () => {
    const merchant = await gateway.merchant();
    const q = 'mei@example.com';
    const paid = await merchant.paidPayment({ payer: { email: q } });
    const open = await merchant.createPayment({ payer: { human_id: q }, channel: 'wechat' });
    const gift = await merchant.paidPayment({ payer: { agent_id: 'a' }, metadata: { for: q } });
    const nameless = await merchant.createPayment({ metadata: { cc: q } });
    const all = newestFirst(paid, open, gift, nameless);

    expect(await idsFor(merchant, { q })).toEqual(all);
    expect(await idsFor(merchant, { q, sort: 'created:asc' })).toEqual(all.toReversed());
    for (const [offset, id] of all.entries()) {
      const { body } = await list(merchant, { q, limit: '1', offset: String(offset) });
      expect(body).toMatchObject({ data: [{ id }], pagination: { total: 4 } });
    }
    expect(await idsFor(merchant, { q, status: 'succeeded' })).toEqual(newestFirst(paid, gift));
    expect(await idsFor(merchant, { q, channel: 'wechat' })).toEqual([open.id]);
    expect(await idsFor(merchant, { q: paid.id, created_before: '2020-01-01' })).toEqual([]);
  });
});

describe('the list of payments', () => {
  it('filters by service, subscription and refunds', async () => {
    const merchant = await gateway.merchant();
    const kept = await merchant.paidPayment();
    const refunded = await merchant.paidPayment({ channel: 'wechat' });
    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: refunded.id });
    await merchant.receiver.waitFor('refund.succeeded', refund.id);
    const request = await newSubscriptionRequest(merchant);
    const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
    const terms = { name: 'Other', accepted_channels: ['alipay'], settlement_currency: 'USD' };
    const other = await merchant.ok('POST', '/v1/services', {
      ...terms,
      endpoint: merchant.receiver.url,
    });
    await merchant.ok('PATCH', `/v1/services/${other.id}/activate`);
    const elsewhere = await merchant.paidPayment({ service_id: other.id });

    const service_id = merchant.serviceId;
    expect(await idsFor(merchant, { service_id: other.id })).toEqual([elsewhere.id]);
    expect(await idsFor(merchant, { service_id, status: 'succeeded' })).toEqual(
      newestFirst(kept, refunded),
    );
    expect(await idsFor(merchant, { status: 'refunded' })).toEqual([refunded.id]);
    expect(await idsFor(merchant, { service_id, status: 'refunded', channel: 'alipay' })).toEqual(
      [],
    );
    expect(await idsFor(merchant, { subscription_id: id })).toEqual([first_payment.id]);
    expect(await idsFor(merchant, { q: id })).toEqual([first_payment.id]);
    expect(await idsFor(merchant, { subscription_id: id, status: 'failed' })).toEqual([]);
    expect(outcome(await list(merchant, { service_id: 'a:b' }))).toBe('400 invalid_request');
  });
});
