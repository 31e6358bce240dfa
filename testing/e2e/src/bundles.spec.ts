import { describe, expect, it } from 'vitest';
import { Api, download, outcome, sha256, type TestMerchant, useGateway } from './harness/index.js';
import { Recipient } from './harness/recipient.js';
import { expectRefused } from './harness/refusals.js';
import { pageAt, PLAN } from './harness/subscriber.js';

const gateway = useGateway({ ITPAY_CHANNEL_RETRY_SECONDS: '0.1,0.2' });
const anyone = new Api(gateway);

async function file(merchant: TestMerchant, text: string, filename = `${text}.bin`) {
  await merchant.upload(Buffer.from(text), filename);
  return { goods: { type: 'application/pdf', checksum: sha256(text), ttl_seconds: 3600 } };
}

/** `plain` gets the service's own file, and `both` and the plan have files of their own. */
async function bookshop() {
  const merchant = await gateway.merchant();
  const [sample, pdf, epub] = await Promise.all(
    ['sample', 'pdf', 'epub'].map((text) => file(merchant, text)),
  );
  const id = merchant.serviceId;
  const save = (terms: object) => merchant.ok('POST', '/v1/services', { id, ...terms });
  const prices = [
    { id: 'plain', amount: 100, currency: 'CNY' },
    { id: 'both', amount: 699, currency: 'CNY', fulfillments: [pdf, epub] },
  ];
  const service = await save({
    fulfillment: sample,
    payment_methods: { subscription: true },
    pricing: { one_time: prices, subscription: [{ ...PLAN, fulfillments: [epub] }] },
  });
  const order = (fields: object) => anyone.call('POST', `/v1/payment-links/${id}/payments`, fields);

  /** In the order of the blocks. The list has none of a bundle, or all of it. */
  async function deliveriesOf(payment: any) {
    const { api } = pageAt(gateway, payment.checkout_url);
    let listed: any[] = [];
    const list = async () =>
      (listed = (await api.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`)).data);
    await expect.poll(list, { interval: 1 }).not.toEqual([]);
    return listed.toReversed();
  }

  async function buy(fields: object) {
    const payment = await anyone.ok('POST', `/v1/payment-links/${id}/payments`, fields);
    await pageAt(gateway, payment.checkout_url).pay();
    return { payment, deliveries: await deliveriesOf(payment) };
  }

  async function renew({ subscription_id: id }: any) {
    await merchant.receiver.waitFor('subscription.activated', id);
    await merchant.ok('POST', `/v1/subscriptions/${id}/bill`, {});
    const open = await merchant.ok(
      'GET',
      `/v1/payment-intents?subscription_id=${id}&status=pending`,
    );
    return merchant.ok('POST', `/v1/sandbox/payment-intents/${open.data[0].id}/pay`);
  }

  const bytesOf = async ({ id }: any) =>
    (await download((await merchant.waitForStatus(id, 'ready')).access.url)).bytes;
  const textsOf = async (deliveries: any[]) =>
    (await Promise.all(deliveries.map(bytesOf))).map(String);
  return {
    merchant,
    service,
    prices,
    pdf,
    epub,
    save,
    order,
    buy,
    renew,
    deliveriesOf,
    bytesOf,
    textsOf,
  };
}

describe('a bundle', () => {
  it("is delivered block by block, and another price gets the service's own goods", async () => {
    const shop = await bookshop();
    const { payment, deliveries } = await shop.buy({ price_id: 'both' });
    expect(deliveries).toMatchObject([{ fulfillment_index: 0 }, { fulfillment_index: 1 }]);
    expect(await shop.textsOf(deliveries)).toEqual(['pdf', 'epub']);
    const checkout = await pageAt(gateway, payment.checkout_url).read();
    expect(checkout).toMatchObject({ delivers: true, promised_deliveries: 2 });
    const plain = await shop.buy({ price_id: 'plain' });
    expect(await shop.textsOf(plain.deliveries)).toEqual(['sample']);

    const again = await shop.merchant.ok('POST', `/v1/deliveries/${deliveries[1].id}/reissue`);
    expect(again).toMatchObject({ fulfillment_index: 1 });
    await shop.merchant.ok('POST', '/v1/refunds', { payment_intent_id: payment.id });
    for (const { id } of [deliveries[0], again]) await shop.merchant.waitForStatus(id, 'revoked');
  });

  it('is named on the payment link, but its blocks are shown only to the merchant', async () => {
    const { merchant, service, pdf } = await bookshop();
    expect(service.pricing.one_time[1].fulfillments).toMatchObject([pdf, {}]);
    const link = await anyone.ok('GET', `/v1/payment-links/${service.id}`);
    expect(link.offers[1]).toMatchObject({
      max_quantity: 1,
      sold_out: false,
      includes: [
        { type: 'file', name: 'pdf.bin' },
        { type: 'file', name: 'epub.bin' },
      ],
    });
    const found = await merchant.ok('GET', `/v1/discovery/services/${service.id}`);
    expect(JSON.stringify([link, found])).not.toMatch(/fulfillment|checksum|bundle/);
  });

  it('outlasts an edit that does not name it, and a pending payment keeps what it was promised', async () => {
    const shop = await bookshop();
    const { pricing } = shop.service;
    expect((await shop.save({ pricing })).pricing).toEqual(pricing);
    const dearer = { id: 'both', amount: 799, currency: 'CNY' };
    const edited = await shop.save({ pricing: { one_time: [dearer] } });
    expect(edited.pricing.one_time[0].fulfillments).toHaveLength(2);

    const { body: pending } = await shop.order({ price_id: 'both' });
    const emptied = await shop.save({ pricing: { one_time: [{ ...dearer, fulfillments: [] }] } });
    expect(emptied.pricing.one_time).toEqual([dearer]);
    const remove = () => shop.merchant.call('DELETE', `/v1/goods/${sha256('pdf')}`);
    expect((await remove()).body.error.details.payments).toEqual([pending.id]);
    await pageAt(gateway, pending.checkout_url).pay();
    expect(await shop.textsOf(await shop.deliveriesOf(pending))).toEqual(['pdf', 'epub']);
  });

  it('keeps each of its files from being deleted', async () => {
    const { merchant } = await bookshop();
    for (const text of ['sample', 'pdf', 'epub']) {
      const reply = await merchant.call('DELETE', `/v1/goods/${sha256(text)}`);
      expect(outcome(reply)).toBe('409 goods_in_use');
    }
  });

  it('is renewed with its plan, also once the plan is no longer sold', async () => {
    const shop = await bookshop();
    const { payment, deliveries } = await shop.buy({ plan_id: PLAN.plan_id });
    expect(await shop.textsOf(deliveries)).toEqual(['epub']);
    await shop.save({ payment_methods: { subscription: false }, pricing: { subscription: [] } });
    const renewal = await shop.renew(payment);
    expect(await shop.textsOf(await shop.deliveriesOf(renewal))).toEqual(['epub']);
  });

  it("offers a file's new edition only to those whose price includes it", async () => {
    const shop = await bookshop();
    const { merchant, prices, epub } = shop;
    const both = await shop.buy({ price_id: 'both' });
    await shop.buy({ price_id: 'plain' });
    const revised = await file(merchant, 'pdf 2');
    await shop.save({
      pricing: { one_time: [prices[0], { ...prices[1], fulfillments: [revised, epub] }] },
    });
    const offer = (fields?: object) =>
      merchant.call('POST', '/v1/editions', { service_id: merchant.serviceId, ...fields });
    expect((await offer()).body.error.details).toEqual({ field: 'checksum' });
    const { body: edition } = await offer({ checksum: sha256('pdf 2') });
    const { event } = await merchant.receiver.waitFor('edition.ended', edition.id);
    expect(event.data).toMatchObject({ price_ids: ['both'], offered: 1, skipped: 1 });
    const offered = (await shop.deliveriesOf(both.payment)).filter(({ edition_id }) => edition_id);
    expect(await shop.textsOf(offered)).toEqual(['pdf 2']);
  });

  it('is refused by the name of the field that is wrong', async () => {
    const { merchant, pdf } = await bookshop();
    const cases: [object, string][] = [
      [{ goods: { ...pdf!.goods, checksum: sha256('other') } }, '.goods.checksum'],
      [{ type: 'keys' }, '.pool_id'],
      [{ type: 'license', quantity: 2 }, '.quantity'],
      [{ type: 'license', max_activations: 0 }, '.max_activations'],
      [{ ...pdf, valid_days: 30 }, '.valid_days'],
      [{ type: 'none' }, '.type'],
      [{}, ''],
    ];
    for (const [block, field] of cases) {
      const one_time = [{ amount: 1, currency: 'CNY', fulfillments: [pdf, block] }];
      const terms = { id: merchant.serviceId, pricing: { one_time } };
      const { status, body } = await merchant.call('POST', '/v1/services', terms);
      expect([status, body.error.details.field]).toEqual([
        400,
        `pricing.one_time.0.fulfillments.1${field}`,
      ]);
    }
  });
});

describe('a purchase', () => {
  it('of several units costs, and delivers, that many', async () => {
    const shop = await bookshop();
    const expected_amount = { value: 699, currency: 'CNY' };
    const { payment, deliveries } = await shop.buy({
      price_id: 'both',
      quantity: 3,
      expected_amount,
    });
    expect(payment).toMatchObject({ quantity: 3, amount: { value: 2097 } });
    expect(deliveries.map(({ goods }) => goods.max_downloads)).toEqual([3, 3]);

    await shop.save({ max_quantity: 2 });
    const custom = shop.merchant.paymentRequest({ quantity: 2 });
    await expectRefused(
      gateway,
      [shop.order({ price_id: 'both', quantity: 3 }), '400 invalid_request'],
      [shop.order({ price_id: 'both', quantity: 0 }), '400 invalid_request'],
      [shop.order({ plan_id: PLAN.plan_id, quantity: 2 }), '400 invalid_request'],
      [shop.merchant.call('POST', '/v1/payment-intents', custom), '400 invalid_request'],
    );
    expect(await shop.save({ max_quantity: 'auto' })).toMatchObject({ max_quantity: 'auto' });
    expect((await shop.order({ price_id: 'both', quantity: 3 })).status).toBe(201);
  });

  it('holds the stock of all its units, and one price sells out without the others', async () => {
    const shop = await bookshop();
    const items = [{ product_id: 7, name: 'Voucher', quantity: 2 }];
    const goods = { type: 'licence', ttl_seconds: 60 };
    const block = { items, goods, callback_url: `${shop.merchant.receiver.url}/keys` };
    const vouchers = { id: 'vouchers', amount: 100, currency: 'CNY', fulfillments: [block] };
    await shop.save({ max_quantity: 10, pricing: { one_time: [vouchers, shop.prices[0]] } });
    const setStock = (quantity: number) =>
      shop.merchant.ok('PUT', '/v1/stock', { product_id: 7, quantity });
    const link = () => anyone.ok('GET', `/v1/payment-links/${shop.service.id}`);
    await setStock(7);
    expect((await link()).offers[0]).toMatchObject({ max_quantity: 3, sold_out: false });
    expect((await shop.order({ price_id: 'vouchers', quantity: 3 })).status).toBe(201);
    expect(outcome(await shop.order({ price_id: 'vouchers' }))).toBe('409 out_of_stock');
    await setStock(1);
    expect(await shop.save({})).toMatchObject({
      payable: true,
      problems: [{ code: 'out_of_stock', price_id: 'vouchers' }],
    });
    expect(await link()).toMatchObject({
      status: 'open',
      offers: [{ sold_out: true }, { sold_out: false, max_quantity: 10 }, { sold_out: false }],
    });
  });

  it("with a public key gets each file encrypted to it, and so do a plan's renewals", async () => {
    const shop = await bookshop();
    const recipient = new Recipient();
    const encryption = { public_key: recipient.publicKey.toString('base64') };
    const opened = (deliveries: any[]) =>
      Promise.all(
        deliveries.map(async ({ id }) => {
          const ready = await shop.merchant.waitForStatus(id, 'ready');
          return String(recipient.decrypt(await shop.bytesOf(ready), ready));
        }),
      );
    const { deliveries } = await shop.buy({ price_id: 'both', encryption });
    expect(await opened(deliveries)).toEqual(['pdf', 'epub']);

    const { payment } = await shop.buy({ plan_id: PLAN.plan_id, encryption });
    const renewal = await shop.renew(payment);
    expect(await opened(await shop.deliveriesOf(renewal))).toEqual(['epub']);

    await shop.save({ fulfillment: { type: 'license' } });
    await expectRefused(
      gateway,
      [shop.order({ price_id: 'plain', encryption }), '400 invalid_encryption'],
      [shop.order({ price_id: 'both', encryption: { public_key: 'a' } }), '400 invalid_encryption'],
    );
  });

  it('shows its success_url, which the log holds only sealed', async () => {
    const shop = await bookshop();
    const success_url = 'https://shop.example/thanks?token=hidden-from-the-log';
    const { payment } = await shop.buy({ success_url });
    const checkout = await pageAt(gateway, payment.checkout_url).read();
    expect(checkout.payment).toMatchObject({ success_url });
    expect(JSON.stringify(await gateway.installation.events())).not.toContain('hidden-from');
    const script = await shop.order({ success_url: 'javascript:alert(1)' });
    expect(outcome(script)).toBe('400 invalid_request');
  });
});

describe('a payment without a channel', () => {
  async function unchosen(merchant: TestMerchant, fields?: object) {
    const payment = await merchant.createPayment({ channel: undefined, ...fields });
    const page = pageAt(gateway, payment.checkout_url);
    const choose = (channel: string) =>
      page.api.call('POST', `/v1/payment-intents/${payment.id}/channel`, { channel });
    return { payment, page, choose };
  }

  it('is charged and booked in the currency of the wallet that its payer chooses', async () => {
    const merchant = await gateway.merchant();
    const accepted_channels = ['alipay', 'promptpay'];
    await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, accepted_channels });
    const { payment, page, choose } = await unchosen(merchant);
    expect(payment).toMatchObject({ status: 'pending', channel: 'none', qr_code: '' });
    const direct = await merchant.paidPayment({ channel: 'promptpay' });
    const { charged } = direct;
    expect((await page.read()).channels).toEqual([
      { channel: 'alipay' },
      { channel: 'promptpay', charged },
    ]);
    expect(outcome(await choose('wechat'))).toBe('400 invalid_request');
    const chosen = (await choose('promptpay')).body;
    expect(chosen).toMatchObject({ channel: 'promptpay', charged });
    expect((await choose('promptpay')).body).toEqual(chosen);
    expect(outcome(await choose('alipay'))).toBe('409 invalid_state');
    const { payment: paid, channels } = await page.pay();
    expect(channels).toBeUndefined();

    const listed = await merchant.ok('GET', '/v1/payment-intents?channel=promptpay');
    expect(listed.pagination.total).toBe(2);
    const [start, end] = [direct, paid].map(({ succeeded_at }) => succeeded_at.slice(0, 10));
    const report = await merchant.ok(
      'GET',
      `/v1/reconciliation/export?start=${start}&end=${end}&format=json`,
    );
    const { payer_amount, amount, settlement, fee } = report.transactions[0];
    const row = { channel: 'promptpay', payer_amount, amount, settlement, fee };
    expect(payer_amount.currency).toBe('THB');
    expect(report.transactions).toMatchObject([row, row]);
  });

  it('keeps one of two wallets that are chosen at once', async () => {
    const { page, choose } = await unchosen(await gateway.merchant());
    const replies = await Promise.all(['alipay', 'wechat'].map(choose));
    expect(replies.map(outcome).sort()).toEqual(['200', '409 invalid_state']);
    expect((await page.read()).payment).toEqual(replies.find(({ status }) => status === 200)!.body);
  });

  it('takes another wallet if one is down, and none once it is cancelled', async () => {
    const merchant = await gateway.merchant();
    const [first, second] = [await unchosen(merchant), await unchosen(merchant)];
    await merchant.ok('POST', '/v1/sandbox/channels/alipay/outage', { seconds: 600 });
    expect(outcome(await first.choose('alipay'))).toBe('503 channel_unavailable');
    expect((await first.choose('wechat')).status).toBe(200);

    const { id } = second.payment;
    await merchant.ok('POST', `/v1/payment-intents/${id}/cancel`);
    await expectRefused(
      gateway,
      [second.choose('wechat'), '409 payment_not_payable'],
      [merchant.call('POST', `/v1/sandbox/payment-intents/${id}/pay`), '409 payment_not_payable'],
    );
  });
});
