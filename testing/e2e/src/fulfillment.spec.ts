import { createHmac, randomBytes } from 'node:crypto';
import { createLocalJWKSet, compactVerify } from 'jose';
import { describe, expect, it } from 'vitest';
import { download, outcome, sha256, type TestMerchant, useGateway } from './harness/index.js';
import {
  type Answer,
  type Handler,
  KEYS,
  LICENCE,
  licenceSeller,
  settled,
} from './harness/licence-seller.js';
import { expectRefused } from './harness/refusals.js';
import { sourceOf } from './harness/source.js';
import { MIB } from './harness/transfers.js';

const gateway = useGateway({ ITPAY_DYNAMIC_RETRY_SECONDS: '0.1,0.1' });

const shop = (answer?: Handler) => licenceSeller(gateway, answer);

const offer = (merchant: TestMerchant, fulfillment: object) =>
  merchant.call('POST', '/v1/services', { id: merchant.serviceId, fulfillment });
const deliveriesOf = async (merchant: TestMerchant, { id }: any) =>
  (await merchant.ok('GET', `/v1/deliveries?payment_intent_id=${id}`)).data;

async function deliveryOf(merchant: TestMerchant, payment: any, status: string) {
  await expect.poll(() => deliveriesOf(merchant, payment)).toMatchObject([{ status }]);
  return (await deliveriesOf(merchant, payment))[0];
}

describe('a dynamic delivery', () => {
  it("calls for each item in SellAuth's format, which verifies raw and serialised again", async () => {
    const { merchant, handler, order } = await shop();
    const custom_fields = { 名字: 'สมชาย "😀" </a>', 2: 'two', 1: 1.5 };
    const items = [
      { ...LICENCE, custom_fields, quantity: 2 },
      { product_id: 'manual', name: 'Manual' },
    ];
    const delivery = await order(items, { payer: { human_id: 'buyer@example.com' } });

    const calls = handler.calls.toSorted((a, b) => b.event.item.quantity - a.event.item.quantity);
    expect(calls).toHaveLength(2);
    const sign = (text: string) =>
      createHmac('sha256', merchant.secrets.webhook_secret).update(text).digest('hex');
    for (const { raw, headers } of calls) {
      expect([sign(raw), sign(JSON.stringify(JSON.parse(raw)))]).toEqual(
        Array(2).fill(headers['x-signature']),
      );
      expect(headers).toMatchObject({
        'content-type': 'application/json',
        'idempotency-key': expect.stringMatching(/^[0-9a-f]{64}$/),
        'x-timestamp': expect.stringMatching(/^\d{10}$/),
      });
    }
    expect(calls[0]!.headers['idempotency-key']).not.toBe(calls[1]!.headers['idempotency-key']);
    const { id } = calls[1]!.event;
    expect(calls[0]!.event).toMatchObject({
      event: 'INVOICE.ITEM.DELIVER-DYNAMIC',
      id,
      unique_id: delivery.id,
      price: '6.99',
      currency: 'CNY',
      customer: { id: expect.any(Number), email: 'buyer@example.com' },
      payments: [{ invoice_id: id, external_id_value: delivery.payment_intent_id }],
      item: {
        invoice_id: id,
        product_id: 300,
        price: '2.33',
        total_price: '4.66',
        custom_fields,
        product: { name: LICENCE.name },
        variant: { id: 45 },
      },
    });
    expect(delivery).toMatchObject({
      status: 'delivered',
      order_status: 'completed',
      items: calls.map(({ event }) => ({
        status: 'completed',
        deliverables: [`KEY-${event.item.id}`],
        error: null,
      })),
    });
  });

  it('has a deliverable for each line, under its receipt, and none in the log', async () => {
    const lines = [`A-${randomBytes(8).toString('hex')}`, '密钥 <b>', ' user:pass'];
    const { merchant, order } = await shop(() => [
      200,
      `\uFEFF${lines[0]}\r\n\r\n${lines[1]}\n${lines[2]}\n`,
    ]);
    const { id, items, goods, receipt, access, payer } = await order();
    expect(items[0].deliverables).toEqual(lines);
    expect(goods.checksum).toBe(sha256(sha256([items[0].salt, ...lines].join('\n'))));
    const keys = createLocalJWKSet(await gateway.anonymous.ok('GET', '/.well-known/jwks.json'));
    expect(
      JSON.parse(Buffer.from((await compactVerify(receipt.jws, keys)).payload).toString()).checksum,
    ).toBe(goods.checksum);

    expect((await payer.ok('GET', `/v1/deliveries/${id}/access`)).items[0].deliverables).toEqual(
      lines,
    );
    expect((await download(access.url)).bytes.toString()).toBe(`${lines.join('\n')}\n`);
    expect((await merchant.receiver.waitFor('delivery.delivered', id)).event.data.items).toEqual(
      items,
    );
    const evidence = await merchant.ok('GET', `/v1/deliveries/${id}/evidence`);
    expect(evidence.receipt.jws).toBe(receipt.jws);
    expect(
      JSON.stringify([evidence, await gateway.installation.events(), gateway.log()]),
    ).not.toContain(lines[0]);
  });

  it('is withdrawn from the buyer by a refund', async () => {
    const { merchant, order } = await shop();
    const { id, payment_intent_id, access, payer } = await order();
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
    await merchant.receiver.waitFor('delivery.revoked', id);
    expect(outcome(await download(access.url))).toBe('410 delivery_revoked');
    expect((await fetch(access.page_url)).status).toBe(410);
    expect(
      JSON.stringify(await payer.ok('GET', `/v1/payment-intents/${payment_intent_id}/deliveries`)),
    ).not.toContain('KEY-');
  });

  it('is tried three times, with one key, after a broken connection, 429 and 500 to 504 alone', async () => {
    const { handler, order } = await shop(({ item }) =>
      item.product_id ? [item.product_id, 'No'] : undefined,
    );
    const [retried, final] = [
      [0, 429, 500, 501, 502, 503, 504],
      [201, 302, 400, 408, 505],
    ];
    const delivery = await order(
      [...retried, ...final].map((product_id) => ({ product_id, name: 'Item' })),
    );
    const callsByItem = Map.groupBy(handler.calls, ({ event }) => event.item.product_id);
    for (const status of [...retried, ...final]) {
      const keys = callsByItem.get(status)!.map(({ headers }) => headers['idempotency-key']);
      expect(keys, String(status)).toEqual(Array(retried.includes(status) ? 3 : 1).fill(keys[0]));
    }
    expect(delivery).toMatchObject({
      status: 'failed',
      order_status: 'partially_completed',
      failure: { code: 'callback_failed' },
    });
    expect(delivery.receipt).toBeUndefined();
    expect(delivery.items.map(({ error }) => error === 'No')).toEqual([
      ...retried.map(() => false),
      ...final.map(() => true),
    ]);
  });

  it("shows the handler's refusal to the buyer as text, and can be tried again", async () => {
    let isSoldOut = true;
    const { merchant, handler, order } = await shop(({ item }) =>
      item.product_id === 2 && isSoldOut
        ? [400, '<img src=x> 缺货']
        : [200, `KEY-${item.product_id}`],
    );
    const first = await order([1, 2].map((product_id) => ({ product_id, name: 'Item' })));
    expect(first).toMatchObject({
      status: 'delivered',
      order_status: 'partially_completed',
      items: [
        { deliverables: ['KEY-1'] },
        { status: 'failed', error: '<img src=x> 缺货', cause: expect.stringContaining('400') },
      ],
    });
    expect(
      (await first.payer.ok('GET', `/v1/deliveries/${first.id}/access`)).items[1],
    ).not.toHaveProperty('cause');

    isSoldOut = false;
    const retry = (body?: object) =>
      merchant.call('POST', `/v1/deliveries/${first.id}/retry`, body);
    await expectRefused(gateway, [retry({ item: 1 }), '409 invalid_state']);
    await Promise.all([retry(), retry()]);
    const second = await settled(merchant, first.id);
    expect(second).toMatchObject({
      order_status: 'completed',
      items: [{ deliverables: ['KEY-1'] }, { deliverables: ['KEY-2'] }],
    });
    expect(second.goods.checksum).toBe(
      sha256(`${first.items[0].checksum}\n${second.items[1].checksum}`),
    );
    expect(handler.calls).toHaveLength(3);
    expect(new Set(handler.calls.map(({ headers }) => headers['idempotency-key'])).size).toBe(2);
  });

  it('takes an answer of 1 MB and one in GBK, and refuses a longer one', async () => {
    const answers: Answer[] = [
      [200, 'k'.repeat(MIB)],
      [200, Buffer.from('c3dcd4bf', 'hex'), { 'content-type': 'text/plain; charset=gbk' }],
      [200, 'k'.repeat(MIB + 1)],
    ];
    const { merchant, order } = await shop(({ item }) => answers[item.product_id]);
    const { items } = await order(answers.map((_, product_id) => ({ product_id, name: 'Item' })));
    expect(items[0].deliverables.map(sha256)).toEqual([sha256('k'.repeat(MIB))]);
    expect(items.slice(1)).toMatchObject([
      { deliverables: ['密钥'] },
      { status: 'failed', cause: expect.stringContaining('1 MB') },
    ]);
    const [listed] = (await merchant.ok('GET', '/v1/deliveries')).data;
    expect(listed.items[0]).toMatchObject({ deliverables: [], deliverables_omitted: true });
  });

  it('names a field that is missing or out of place', async () => {
    const { merchant, block } = await shop();
    const { id: payment_intent_id } = await merchant.paidPayment();
    const create = (fields: object) =>
      merchant.call('POST', '/v1/deliveries', { payment_intent_id, ...block(), ...fields });
    await expectRefused(
      gateway,
      [create({ items: [] }), '400 invalid_request', 'items is required'],
      [create({ callback_url: null }), '400 invalid_request', 'callback_url'],
      [
        create({ items: [{ ...LICENCE, product_id: 1.5 }] }),
        '400 invalid_request',
        'items.0.product_id',
      ],
      [create({ goods: { ...KEYS, max_downloads: 2 } }), '400 invalid_goods', 'max_downloads'],
      [
        offer(merchant, { goods: { ...KEYS, checksum: sha256('none') } }),
        '400 invalid_goods',
        'fulfillment.goods.checksum',
      ],
      [offer(merchant, {}), '400 invalid_request', 'needs goods'],
    );
  });
});

describe('stock', () => {
  const setStock = (merchant: TestMerchant, quantity: unknown) =>
    merchant.ok('PUT', '/v1/stock', { product_id: 300, variant_id: 45, quantity });
  const stockOf = async (merchant: TestMerchant) =>
    (await merchant.ok('GET', '/v1/stock')).data[0].quantity;

  it('serves as many simultaneous orders as it has units, and gets back those of a failed item', async () => {
    const { merchant, handler, order } = await shop((_, nth) => (nth === 1 ? [400] : [200, 'KEY']));
    await setStock(merchant, 3);
    await order();
    expect(await stockOf(merchant)).toBe(3);
    const deliveries = await Promise.all(Array.from({ length: 8 }, () => order()));
    const unserved = deliveries.filter(({ status }) => status === 'failed');
    expect(unserved.map(({ failure }) => failure.code)).toEqual(Array(5).fill('out_of_stock'));
    expect([handler.calls.length, await stockOf(merchant)]).toEqual([4, 0]);

    await setStock(merchant, 'infinite');
    await merchant.ok('POST', `/v1/deliveries/${unserved[0].id}/retry`);
    expect((await settled(merchant, unserved[0].id)).status).toBe('delivered');
  });

  it('lets a service take no more payments than it can serve', async () => {
    const { merchant, block } = await shop();
    await offer(merchant, block());
    await setStock(merchant, 2);
    const buy = () => merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest());
    const replies = await Promise.all(Array.from({ length: 10 }, buy));
    expect(replies.map(outcome).sort()).toEqual([
      '201',
      '201',
      ...Array(8).fill('409 out_of_stock'),
    ]);

    const [paid, cancelled] = replies
      .filter(({ status }) => status === 201)
      .map(({ body }) => body);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${paid.id}/pay`);
    await deliveryOf(merchant, paid, 'delivered');
    expect(outcome(await buy())).toBe('409 out_of_stock');
    await merchant.ok('POST', `/v1/payment-intents/${cancelled.id}/cancel`);
    expect([outcome(await buy()), outcome(await buy())]).toEqual(['201', '409 out_of_stock']);
  });
});

describe("a manifest's fulfillment", () => {
  it('delivers what was on offer when the payment was made, once', async () => {
    const merchant = await gateway.merchant();
    const [old, edition] = [randomBytes(100), randomBytes(100)];
    const goods = { type: 'application/pdf', ttl_seconds: 60 };
    await merchant.upload(old, 'old.pdf');
    await offer(merchant, { goods: { ...goods, checksum: sha256(old) } });
    const first = await merchant.createPayment();
    const { url: source_url } = await sourceOf(edition);
    const { body } = await offer(merchant, {
      goods: { ...goods, checksum: sha256(edition), source_url },
    });
    expect(body.fulfillment).toMatchObject({ type: 'signed_url', goods: { source_url } });
    expect(await merchant.ok('GET', `/v1/discovery/services/${body.id}`)).not.toHaveProperty(
      'fulfillment',
    );
    const second = await merchant.createPayment();
    expect((await offer(merchant, { type: 'none' })).body).not.toHaveProperty('fulfillment');
    const unfulfilled = await merchant.paidPayment();

    for (const [payment, file] of [
      [first, old],
      [second, edition],
    ]) {
      await Promise.all(
        [1, 2].map(() => merchant.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`)),
      );
      expect(
        (await download((await deliveryOf(merchant, payment, 'ready')).access.url)).bytes,
      ).toEqual(file);
    }
    expect(await deliveriesOf(merchant, unfulfilled)).toEqual([]);
  });

  it('delivers for each period of a subscription', async () => {
    const { merchant, handler, block } = await shop();
    await merchant.offerPlan();
    await offer(merchant, block());
    const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', {
      service_id: merchant.serviceId,
      plan_id: 'starter',
      channel: 'alipay',
    });
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);
    await merchant.receiver.waitFor('subscription.activated', id);
    await merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    const [renewal] = (await merchant.ok('GET', '/v1/payment-intents?status=pending')).data;
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${renewal.id}/pay`);
    for (const payment of [first_payment, renewal])
      await deliveryOf(merchant, payment, 'delivered');
    expect(handler.calls).toHaveLength(2);
  });
});
