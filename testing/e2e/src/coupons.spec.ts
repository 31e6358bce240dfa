import { randomUUID } from 'node:crypto';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { parse } from 'csv-parse/sync';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cny, couponSeller, newVisitor, verdict } from './harness/coupon-seller.js';
import { bearer, outcome, TestMerchant, useGateway } from './harness/index.js';
import { expectLedgerToAddUp } from './harness/ledger.js';
import { expectRefused, type Refused } from './harness/refusals.js';

const gateway = useGateway({ ITPAY_TRUSTED_PROXIES: '127.0.0.1/32' });

const times = <Result>(count: number, work: () => Promise<Result>) =>
  Promise.all(Array.from({ length: count }, work));
const tally = (replies: any[]) =>
  Object.fromEntries(
    [...Map.groupBy(replies, verdict)].map(([name, { length }]) => [name, length]),
  );

describe('a coupon', () => {
  it('is made, changed and ended, with a webhook for each, and its code then passes on', async () => {
    const { merchant, serviceId, coupon, quote } = await couponSeller(gateway);
    const link = () => gateway.anonymous.ok('GET', `/v1/payment-links/${serviceId}`);
    expect((await link()).takes_coupons).toBe(false);
    const made = await coupon({ code: ' ｓａｌｅ ', percent_off: 12.5, max_redemptions: 3 });
    expect(made).toMatchObject({
      code: 'SALE',
      status: 'active',
      percent_off: 12.5,
      times_redeemed: 0,
    });
    expect((await link()).takes_coupons).toBe(true);

    const change = {
      expires_at: '2999-01-01',
      service_ids: [serviceId],
      unset: ['max_redemptions'],
    };
    const changed = await merchant.ok('PATCH', `/v1/coupons/${made.id}`, change);
    expect(changed).toMatchObject({ expires_at: '2999-01-01T00:00:00Z', service_ids: [serviceId] });
    expect(changed).not.toHaveProperty('max_redemptions');

    expect(await merchant.ok('POST', `/v1/coupons/${made.id}/end`)).toMatchObject({
      status: 'ended',
    });
    expect(verdict(await quote({ coupon: 'sale' }))).toBe('expired');
    for (const type of ['created', 'updated', 'ended'])
      await merchant.receiver.waitFor(`coupon.${type}`, made.id);

    const next = await coupon({ amount_off: cny(5) });
    expect((await quote({ coupon: 'sale' })).body.amount).toEqual(cny(1000));
    const ids = async (query = '') =>
      (await merchant.ok('GET', `/v1/coupons${query}`)).data.map(({ id }: any) => id);
    expect((await ids()).sort()).toEqual([made.id, next.id].sort());
    expect(await ids('?code=Sale')).toEqual([next.id]);
  });

  it("has its code to itself in the merchant's mode, also in a race", async () => {
    const merchant = await gateway.merchant();
    const create = (api = merchant) =>
      api.call('POST', '/v1/coupons', { code: '新年', percent_off: 5 });
    expect(tally(await times(6, () => create()))).toEqual({ 201: 1, duplicate_coupon_code: 5 });
    const live = await TestMerchant.open(gateway, merchant.account, 'live', merchant.receiver);
    expect(outcome(await create(live))).toBe('201');
  });

  it('names what is wrong with its terms', async () => {
    const merchant = await gateway.merchant();
    const cases: [object, string][] = [
      [{ percent_off: undefined }, 'percent_off is required'],
      [{ amount_off: cny(1) }, 'send one of them'],
      [{ percent_off: 0 }, 'percent_off'],
      [{ percent_off: 100.01 }, 'percent_off'],
      [{ percent_off: 1.005 }, 'two decimals'],
      [{ code: 'TWO WORDS' }, 'code'],
      [{ code: '\u3000' }, 'code'],
      [{ expires_at: '2020-01-01' }, 'in the future'],
      [{ service_ids: [] }, 'at least one'],
      [{ service_ids: [(await gateway.merchant()).serviceId] }, 'no service'],
    ];
    await expectRefused(
      gateway,
      ...cases.map(([terms, named]): Refused => [
        merchant.call('POST', '/v1/coupons', { code: 'A', percent_off: 5, ...terms }),
        '400 invalid_request',
        named,
      ]),
    );
  });
});

describe('a purchase with a coupon', () => {
  it('costs what the quote said, on every route that starts a payment', async () => {
    const { merchant, serviceId, coupon, quote, bought } = await couponSeller(gateway);
    const { id: coupon_id } = await coupon({ percent_off: 10 });
    const order = { price_id: 'book', quantity: 3, coupon: '　ｓａｌｅ ' };
    const price = {
      quantity: 3,
      subtotal: cny(3015),
      discount: { code: 'SALE', amount: cny(302) },
      amount: cny(2713),
    };
    expect((await quote(order)).body).toMatchObject({
      ...price,
      unit_amount: cny(1005),
      channels: ['alipay', 'wechat'],
    });

    const agent = new Client({ name: 'agent', version: '1' });
    const requestInit = { headers: bearer(merchant.token!) };
    await agent.connect(
      new StreamableHTTPClientTransport(new URL(`${gateway.url}/mcp`), { requestInit }),
    );
    onTestFinished(() => agent.close());
    const called: any = await agent.callTool({
      name: 'create_payment',
      arguments: { service_id: serviceId, ...order },
    });
    const payments = [
      await bought({ ...order, expected_amount: cny(1005) }),
      await merchant.ok('POST', `/v1/discovery/services/${serviceId}/payments`, order),
      await merchant.ok('POST', '/v1/payment-intents', { service_id: serviceId, ...order }),
      JSON.parse(called.content[0].text),
    ];
    for (const payment of payments) expect(payment).toMatchObject(price);
    await merchant.createPayment();
    const listed = await merchant.ok('GET', `/v1/payment-intents?coupon_id=${coupon_id}`);
    expect(listed.data.map(({ id }: any) => id).sort()).toEqual(
      payments.map(({ id }) => id).sort(),
    );
  });

  it('is refused with a reason, as its quote is', async () => {
    const { merchant, coupon, quote, buy } = await couponSeller(gateway);
    const endpoint = merchant.receiver.url;
    const other = await merchant.ok('POST', '/v1/services', {
      name: 'Other',
      accepted_channels: ['alipay'],
      settlement_currency: 'USD',
      endpoint,
    });
    await coupon({ code: 'OTHER', percent_off: 5, service_ids: [other.id] });
    await coupon({ code: 'DOLLAR', amount_off: { value: 100, currency: 'USD' } });
    await (await couponSeller(gateway)).coupon({ code: 'THEIRS', percent_off: 5 });
    for (const [code, reason] of Object.entries({
      OTHER: 'not_applicable',
      DOLLAR: 'not_applicable',
      THEIRS: 'unknown',
    })) {
      for (const reply of [await quote({ coupon: code }), await buy({ coupon: code })])
        expect([outcome(reply), verdict(reply)]).toEqual(['400 invalid_coupon', reason]);
    }
  });

  it('says so if what is left is less than the wallet takes, and holds nothing', async () => {
    const { merchant, coupon } = await couponSeller(gateway);
    await coupon({ amount_off: { value: 999, currency: 'THB' }, max_redemptions: 1 });
    const create = (value: number) =>
      merchant.call(
        'POST',
        '/v1/payment-intents',
        merchant.paymentRequest({ amount: { value, currency: 'THB' }, coupon: 'SALE' }),
      );
    await expectRefused(gateway, [create(1000), '422 channel_refused', '0.01 THB cannot be paid']);
    expect(outcome(await create(2000))).toBe('201');
  });

  it('cannot be found by guessing, and a right code does not count as a guess', async () => {
    const { coupon, quote, buy } = await couponSeller(gateway);
    await coupon({ percent_off: 10 });
    const guesser = newVisitor();
    expect(tally(await times(22, () => quote({ coupon: 'SALE' }, guesser)))).toEqual({ 200: 22 });
    const guesses = await times(22, () => quote({ coupon: randomUUID() }, guesser));
    expect(tally(guesses)).toEqual({ unknown: 20, rate_limit_exceeded: 2 });
    expect(verdict(await buy({ coupon: 'SALE' }, guesser))).toBe('rate_limit_exceeded');
    expect([await buy({}, guesser), await buy({ coupon: 'SALE' })].map(verdict)).toEqual([
      '201',
      '201',
    ]);
  });

  it('shows its discount on the receipt, in the reports and in the evidence, and refunds what was paid', async () => {
    const { merchant, coupon, bought, pay, read, mailTo, deliveriesOf } =
      await couponSeller(gateway);
    const made = await coupon({ code: '=SALE', amount_off: cny(300) });
    const paid = await pay(
      await bought({ coupon: '=sale', quantity: 2, payer: { email: 'a@example.com' } }),
    );
    expect((await mailTo('a@example.com')).text).toMatch(
      /Quantity: 2\s+Subtotal: 20.10 CNY\s+Discount: −3.00 CNY \(=SALE\)\s+Amount: 17.10 CNY/,
    );
    await expect.poll(() => deliveriesOf(paid)).toHaveLength(1);
    const evidence = await merchant.ok(
      'GET',
      `/v1/deliveries/${(await deliveriesOf(paid))[0].id}/evidence`,
    );
    expect(evidence.payment).toMatchObject({
      quantity: 2,
      subtotal: cny(2010),
      discount: { amount: cny(300) },
      amount: cny(1710),
    });

    const refund = (amount?: object) =>
      merchant.call('POST', '/v1/refunds', { payment_intent_id: paid.id, amount });
    expect(outcome(await refund(cny(1711)))).toBe('400 refund_exceeds_payment');
    await merchant.receiver.waitFor('refund.succeeded', (await refund()).body.id);
    expect(await read(made)).toMatchObject({ times_redeemed: 1, total_discounts: [cny(300)] });

    const { transactions, summary } = await merchant.ok('GET', '/v1/reconciliation');
    expect(transactions).toMatchObject([
      { payer_amount: cny(1710), quantity: 2, discount: { coupon_id: made.id, amount: cny(300) } },
      { payer_amount: cny(-1710) },
    ]);
    expect(transactions[1]).not.toHaveProperty('discount');
    expect(summary).toMatchObject({ total_payer_amount: cny(0), discounts: [cny(300)] });
    const csv = await fetch(`${gateway.url}/v1/reconciliation?format=csv&columns=spreadsheet`, {
      headers: bearer(merchant.token!),
    });
    expect(parse(await csv.text(), { columns: true, bom: true })).toMatchObject([
      { amount: '17.10', quantity: '2', discount: '3.00', coupon: "'=SALE" },
      { amount: '-17.10', quantity: '', discount: '0.00', coupon: '' },
    ]);
    await expectLedgerToAddUp(merchant);
  });

  it("covers a plan's first payment only, and never a trial", async () => {
    const { merchant, serviceId, coupon, pay } = await couponSeller(gateway);
    await coupon({ percent_off: 25 });
    const request = {
      service_id: serviceId,
      plan_id: 'monthly',
      channel: 'alipay',
      coupon: 'SALE',
    };
    await expectRefused(gateway, [
      merchant.call('POST', '/v1/subscriptions', request),
      '400 invalid_coupon',
      'trial: false',
    ]);
    const made = await merchant.ok('POST', '/v1/subscriptions', { ...request, trial: false });
    expect(made).toMatchObject({ amount: cny(2000), first_payment: { amount: cny(1500) } });
    await pay(made.first_payment);
    await merchant.receiver.waitFor('subscription.activated', made.id);
    const { latest_payment } = await merchant.ok(
      'POST',
      `/v1/sandbox/subscriptions/${made.id}/advance`,
    );
    expect([latest_payment.amount, latest_payment.discount]).toEqual([cny(2000), undefined]);
  });
});

describe('max_redemptions', () => {
  it('holds when many buyers race, and an unpaid payment gives its redemption back', async () => {
    const { merchant, coupon, buy, bought, pay, read } = await couponSeller(gateway);
    const made = await coupon({ percent_off: 50, max_redemptions: 5 });
    const replies = await times(24, () => buy({ coupon: 'SALE' }));
    expect(tally(replies)).toEqual({ 201: 5, used_up: 19 });

    const [cancelled, failed, ...rest] = replies
      .filter(({ status }) => status === 201)
      .map(({ body }) => body);
    expect(Date.parse(failed.expires_at) - Date.parse(failed.created_at)).toBeLessThanOrEqual(
      301_000,
    );
    await merchant.ok('POST', `/v1/payment-intents/${cancelled.id}/cancel`);
    rest.push(await bought({ coupon: 'SALE' }));
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${failed.id}/fail`);
    await expect
      .poll(async () => {
        const reply = await buy({ coupon: 'SALE' });
        return reply.status === 201 && rest.push(reply.body);
      })
      .toBe(5);

    await Promise.all(rest.map(pay));
    const { event } = await merchant.receiver.waitFor('coupon.used_up', made.id);
    expect(event.data).toMatchObject({
      status: 'used_up',
      times_redeemed: 5,
      total_discounts: [cny(5 * 503)],
    });

    // Money that comes late has been taken, so it counts.
    expect(await pay(cancelled)).toMatchObject({ late: true, amount: cny(502) });
    await expect.poll(() => read(made)).toMatchObject({ times_redeemed: 6 });
  });

  it.each(['book', 'monthly'])(
    'passes the last one on to a buyer of %s who changes wallet',
    async (price_id) => {
      const { coupon, quote, buy, bought, pay, read } = await couponSeller(gateway);
      const made = await coupon({ percent_off: 50, max_redemptions: 1 });
      const order = { price_id, coupon: 'SALE' };
      const first = await bought(order);
      expect([await quote(order), await buy(order)].map(verdict)).toEqual(['used_up', 'used_up']);
      const replaces = first.client_secret;
      expect(verdict(await quote({ ...order, replaces }))).toBe('200');
      const second = await bought({ ...order, replaces, channel: 'wechat' });
      expect(second.amount).toEqual(first.amount);
      expect(verdict(await buy({ ...order, replaces }))).toBe('used_up');
      await pay(second);
      expect(await read(made)).toMatchObject({ status: 'used_up', times_redeemed: 1 });
    },
  );

  it("is neither quoted nor sold while the merchant's own payment holds it, which no buyer can replace", async () => {
    const { merchant, coupon, quote, buy } = await couponSeller(gateway);
    await coupon({ percent_off: 50, max_redemptions: 1 });
    const held = await merchant.createPayment({
      amount: undefined,
      price_id: 'book',
      coupon: 'SALE',
    });
    const order = { coupon: 'SALE', replaces: held.client_secret };
    expect([await quote(order), await buy(order)].map(verdict)).toEqual(['used_up', 'used_up']);
  });

  it('cannot all be held by one visitor, and a repeated request uses one', async () => {
    const { merchant, coupon, buy } = await couponSeller(gateway);
    const made = await coupon({ percent_off: 50, max_redemptions: 18 });
    const hoarder = newVisitor();
    expect(tally(await times(18, () => buy({ coupon: 'SALE' }, hoarder)))).toEqual({
      201: 10,
      limit_reached: 8,
    });
    const repeated = { coupon: 'SALE', idempotency_key: randomUUID() };
    const repeats = await times(4, () => buy(repeated));
    expect(new Set(repeats.map(({ body }) => body.id)).size).toBe(1);
    await expectRefused(gateway, [
      merchant.call('PATCH', `/v1/coupons/${made.id}`, { max_redemptions: 2 }),
      '400 invalid_request',
      'at least 11',
    ]);
    expect(tally(await times(8, () => buy({ coupon: 'SALE' })))).toEqual({ 201: 7, used_up: 1 });
  });
});
