import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { cny, couponSeller, newVisitor, verdict } from './harness/coupon-seller.js';
import { download, outcome, TestMerchant, useGateway } from './harness/index.js';
import { entriesOf } from './harness/ledger.js';

const gateway = useGateway({ ITPAY_TRUSTED_PROXIES: '127.0.0.1/32' });

it('needs no wallet, account or rate in live mode, stays out of the books, and can be taken back', async () => {
  const { account, receiver } = await gateway.merchant();
  const live = await TestMerchant.open(gateway, account, 'live', receiver);
  const { coupon, quote, buy, bought, read, deliveriesOf } = await couponSeller(gateway, live);
  const made = await coupon({ amount_off: cny(5000) });
  expect(outcome(await buy({}))).toMatch(/^422/);
  expect((await quote({ coupon: 'SALE' })).body).toMatchObject({ amount: cny(0), channels: [] });

  const order = { coupon: 'SALE', idempotency_key: randomUUID() };
  const copy = await bought(order);
  expect(copy).toMatchObject({
    status: 'succeeded',
    amount: cny(0),
    channel: 'none',
    qr_code: '',
    discount: { amount: cny(1005) },
  });
  expect(await bought(order)).toEqual(copy);
  await receiver.waitFor('payment_intent.succeeded', copy.id);
  await expect.poll(() => deliveriesOf(copy)).toMatchObject([{ status: 'ready' }]);
  const [{ id, access }] = await deliveriesOf(copy);

  const takeBack = () => live.call('POST', '/v1/refunds', { payment_intent_id: copy.id });
  expect((await takeBack()).body).toMatchObject({ status: 'succeeded', amount: cny(0) });
  expect(outcome(await download(access.url))).toBe('410 delivery_revoked');
  expect(outcome(await takeBack())).toBe('400 refund_exceeds_payment');
  const refunded = await live.ok('GET', '/v1/payment-intents?status=refunded');
  expect(refunded.data).toMatchObject([{ id: copy.id, taken_back: true, amount_refunded: 0 }]);

  const { summary, timeline } = await live.ok('GET', `/v1/deliveries/${id}/evidence`);
  expect(summary.proves[0]).toMatch(/free copy.*No money moved/);
  expect(JSON.stringify(timeline)).toMatch(/taken back/);
  expect(JSON.stringify(timeline)).not.toMatch(/trial/);
  expect(await read(made)).toMatchObject({ times_redeemed: 1, total_discounts: [cny(1005)] });
  expect((await live.ok('GET', '/v1/reconciliation')).transactions).toEqual([]);
  expect((await live.ok('GET', '/v1/reconciliation/revenue')).series).toEqual([]);
  expect(await entriesOf(live)).toEqual([]);
});

it("sends a receipt in the buyer's language, which speaks of no payment", async () => {
  const { coupon, bought, mailTo } = await couponSeller(gateway);
  await coupon({ percent_off: 100 });
  const texts = {
    en: 'Your coupon covered the whole price',
    'zh-CN': '优惠券已抵扣全部金额',
    th: 'คูปองของคุณ',
  };
  for (const [locale, text] of Object.entries(texts)) {
    const email = `${locale.toLowerCase()}@example.com`;
    await bought({ coupon: 'SALE', payer: { email, locale } });
    expect(await mailTo(email)).toMatchObject({
      kind: 'receipt',
      text: expect.stringContaining(text),
    });
  }
});

it('gives exactly max_redemptions to buyers who race', async () => {
  const { merchant, coupon, buy, read } = await couponSeller(gateway);
  const made = await coupon({ percent_off: 100, max_redemptions: 4 });
  const replies = await Promise.all(Array.from({ length: 16 }, () => buy({ coupon: 'SALE' })));
  expect(replies.map(verdict).sort()).toEqual([
    ...Array(4).fill('201'),
    ...Array(12).fill('used_up'),
  ]);
  expect(await read(made)).toMatchObject({ status: 'used_up', times_redeemed: 4 });
  expect((await merchant.ok('GET', '/v1/payment-intents')).pagination.total).toBe(4);
});

it('respects stock, and one visitor cannot drain it with an unlimited code', async () => {
  const merchant = await gateway.merchant();
  const { serviceId, coupon, buy, read } = await couponSeller(gateway, merchant);
  merchant.receiver.answer = (_, response) => response.end('KEY-1');
  const items = [{ product_id: 1, name: 'Key', quantity: 1 }];
  const goods = { type: 'key', ttl_seconds: 600 };
  const fulfillment = {
    type: 'dynamic',
    goods,
    callback_url: `${merchant.receiver.url}/keys`,
    items,
  };
  await merchant.ok('POST', '/v1/services', { id: serviceId, fulfillment });
  await merchant.ok('PUT', '/v1/stock', { product_id: 1, quantity: 11 });
  const made = await coupon({ percent_off: 100 });

  const visitor = newVisitor();
  const verdicts = [];
  for (const from of [...Array(11).fill(visitor), newVisitor(), newVisitor()])
    verdicts.push(verdict(await buy({ coupon: 'SALE' }, from)));
  expect(verdicts).toEqual([
    ...Array(10).fill('201'),
    'rate_limit_exceeded',
    '201',
    'out_of_stock',
  ]);
  expect(await read(made)).toMatchObject({ times_redeemed: 11 });
});

it("makes a plan's first period free without making it a trial, and taking it back ends the plan", async () => {
  const { merchant, coupon, bought, mailTo, deliveriesOf } = await couponSeller(gateway);
  await coupon({ percent_off: 100 });
  const first = await bought({
    price_id: 'monthly',
    coupon: 'SALE',
    payer: { email: 'a@example.com' },
  });
  expect(first).toMatchObject({ status: 'succeeded', amount: cny(0), channel: 'none' });
  const subscription = () => merchant.ok('GET', `/v1/subscriptions/${first.subscription_id}`);
  const running = await subscription();
  expect(running).toMatchObject({ status: 'active', amount: cny(2000), channel: 'alipay' });
  expect(running).not.toHaveProperty('trial_end');
  expect(await mailTo('a@example.com')).toMatchObject({ kind: 'receipt' });
  await expect.poll(() => deliveriesOf(first)).toHaveLength(1);

  await merchant.ok('POST', '/v1/refunds', { payment_intent_id: first.id });
  expect(await subscription()).toMatchObject({ status: 'cancelled' });
});
