import { describe, expect, it } from 'vitest';
import { bearer } from './harness/api.js';
import { cny } from './harness/coupon-seller.js';
import { outcome, sha256, type TestMerchant, useGateway } from './harness/index.js';
import { numberedKeys, TestPool } from './harness/key-pools.js';
import { Recipient } from './harness/recipient.js';
import { PLAN } from './harness/subscriber.js';

const gateway = useGateway();

const PRICE = { id: 'full', amount: 1000, currency: 'CNY' };
const LICENSE = { type: 'license' };
const payer = { email: 'ann@example.com' };

async function file(merchant: TestMerchant, text: string) {
  await merchant.upload(Buffer.from(text), `${text}.pdf`);
  return { goods: { type: 'application/pdf', checksum: sha256(text), ttl_seconds: 3600 } };
}

async function newShop() {
  const merchant = await gateway.merchant();
  const id = merchant.serviceId;
  const trySaving = (terms: object) => merchant.call('POST', '/v1/services', { id, ...terms });
  const save = (terms: object) => merchant.ok('POST', '/v1/services', { id, ...terms });
  const order = (fields: object = {}) =>
    gateway.anonymous.call('POST', `/v1/payment-links/${id}/payments`, fields);
  const pay = ({ id }: any) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);

  /** In the order of the blocks, once each has its goods. */
  async function deliveriesOf({ id }: any) {
    let listed: any[] = [];
    const hasGoods = async () => {
      listed = (await merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`)).data;
      return listed.length > 0 && listed.every(({ status }) => /ready|delivered/.test(status));
    };
    await expect.poll(hasGoods).toBe(true);
    return Promise.all(listed.toReversed().map(({ id }) => merchant.delivery(id)));
  }

  return {
    merchant,
    trySaving,
    save,
    order,
    deliveriesOf,
    sell: (...fulfillments: object[]) =>
      save({ pricing: { one_time: [{ ...PRICE, fulfillments }] } }),
    sellPlan: (...fulfillments: object[]) =>
      save({
        payment_methods: { subscription: true },
        pricing: { subscription: [{ ...PLAN, fulfillments }] },
      }),
    coupon: (terms: object) => merchant.ok('POST', '/v1/coupons', { code: 'SALE', ...terms }),
    async buy(fields?: object) {
      const { status, body } = await order(fields);
      expect(status, JSON.stringify(body)).toBe(201);
      return body.status === 'succeeded' ? body : pay(body);
    },
    async renew({ subscription_id: id }: any) {
      const read = () => merchant.ok('GET', `/v1/subscriptions/${id}`);
      await expect.poll(read).toMatchObject({ status: 'active' });
      const due = await merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
      return pay(due.latest_payment);
    },
  };
}

const keysIn = ({ items }: any): string[] => items[0].deliverables;
const validate = (key?: string) => gateway.anonymous.ok('POST', '/v1/licenses/validate', { key });

it('makes no bill while the pool of a plan is empty, says why, and bills once it has keys', async () => {
  const shop = await newShop();
  const { merchant } = shop;
  const pool = await TestPool.create(merchant, ['FIRST-1']);
  await shop.sellPlan({ pool_id: pool.id }, LICENSE);
  const first = await shop.buy({ plan_id: PLAN.plan_id });
  const [, license] = await shop.deliveriesOf(first);
  await merchant.receiver.waitFor('subscription.activated', first.subscription_id);
  const bill = await merchant.call('POST', `/v1/subscriptions/${first.subscription_id}/bill`, {});
  expect(outcome(bill)).toBe('409 out_of_stock');
  await pool.add(['SECOND-2']);
  const renewed = await shop.deliveriesOf(await shop.renew(first));
  expect(renewed.map(keysIn)).toEqual([['SECOND-2'], keysIn(license)]);
});

it('leaves nothing of a bundle to collect after a refund that comes as it is being prepared', async () => {
  const shop = await newShop();
  const { merchant } = shop;
  const pool = await TestPool.create(merchant, numberedKeys(5));
  await shop.sell(await file(merchant, 'book'), { pool_id: pool.id }, LICENSE);
  const encryption = { public_key: new Recipient().publicKey.toString('base64') };
  const buyAndRefund = async () => {
    const { id } = await shop.buy({ encryption });
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: id });
    await expect
      .poll(() => merchant.ok('GET', `/v1/payment-intents/${id}`))
      .toMatchObject({ amount_refunded: PRICE.amount });
    return (await merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`)).data;
  };
  const deliveries = [...(await buyAndRefund()), ...(await buyAndRefund())];
  for (const { id } of deliveries) {
    const access = await merchant.call('GET', `/v1/deliveries/${id}/access`);
    expect(outcome(access)).toBe('410 delivery_revoked');
  }
  const { data: licenses } = await merchant.ok('GET', '/v1/licenses');
  expect(licenses.filter(({ status }: any) => status !== 'revoked')).toEqual([]);
});

it("frees the keys of each of a bundle's pools when its payment ends without a request", async () => {
  const shop = await newShop();
  const { merchant } = shop;
  const pools = [
    await TestPool.create(merchant, ['A-1']),
    await TestPool.create(merchant, ['B-1']),
  ];
  await shop.sellPlan(...pools.map(({ id }) => ({ pool_id: id })));
  const subscribe = () => shop.order({ plan_id: PLAN.plan_id });
  const { body: unpaid } = await subscribe();
  expect(outcome(await subscribe())).toBe('409 out_of_stock');
  await merchant.ok('POST', `/v1/subscriptions/${unpaid.subscription_id}/cancel`, {});
  await merchant.receiver.waitFor('payment_intent.cancelled', unpaid.id);
  const request = { service_id: merchant.serviceId, plan_id: PLAN.plan_id, channel: 'alipay' };
  await expect
    .poll(async () => outcome(await merchant.call('POST', '/v1/subscriptions', request)))
    .toBe('201');
});

describe('licences', () => {
  it("are not limited by the stock of a product that the merchant has named 'license'", async () => {
    const shop = await newShop();
    await shop.merchant.ok('PUT', '/v1/stock', { product_id: 'license', quantity: 0 });
    await shop.sell(LICENSE);
    const [delivery] = await shop.deliveriesOf(await shop.buy());
    expect(await validate(keysIn(delivery)[0])).toMatchObject({ valid: true });
  });

  it('of two blocks are apart, and a refund that names one leaves the other', async () => {
    const shop = await newShop();
    await shop.sell(LICENSE, LICENSE);
    const payment = await shop.buy({ quantity: 2 });
    const deliveries = await shop.deliveriesOf(payment);
    const keys = deliveries.flatMap(keysIn);
    expect(new Set(keys).size).toBe(4);
    await shop.merchant.ok('POST', '/v1/refunds', {
      payment_intent_id: payment.id,
      amount: cny(500),
      revoke: { targets: [{ type: 'delivery', id: deliveries[1].id }] },
    });
    await shop.merchant.waitForStatus(deliveries[1].id, 'revoked');
    const answers = await Promise.all(keys.map(validate));
    expect(answers.map(({ valid }) => valid)).toEqual([true, true, false, false]);
  });
});

describe('a price that is removed', () => {
  it("does not get its buyers an edition of the service's own file", async () => {
    const shop = await newShop();
    const { merchant } = shop;
    const sample = { ...PRICE, id: 'sample', fulfillments: [await file(merchant, 'sample')] };
    await shop.save({
      fulfillment: await file(merchant, 'book'),
      pricing: { one_time: [PRICE, sample] },
    });
    for (const price_id of ['full', 'sample'])
      await shop.deliveriesOf(await shop.buy({ price_id, quantity: 3 }));
    await shop.save({
      fulfillment: await file(merchant, 'book 2'),
      pricing: { one_time: [PRICE] },
    });
    const { id } = await merchant.ok('POST', '/v1/editions', { service_id: merchant.serviceId });
    const { event } = await merchant.receiver.waitFor('edition.ended', id);
    expect(event.data).toMatchObject({ offered: 1, skipped: 1 });
    const { data } = await merchant.ok('GET', '/v1/deliveries');
    expect(data.find(({ edition_id }: any) => edition_id).goods.max_downloads).toBe(3);
  });

  it('cannot lose its goods to a new price that says nothing of any', async () => {
    const shop = await newShop();
    await shop.sell(LICENSE);
    const renamed = { label: 'Pro', amount: 2000, currency: 'CNY' };
    const refused = await shop.trySaving({ pricing: { one_time: [renamed] } });
    expect(refused.body.error).toMatchObject({
      code: 'invalid_request',
      message: expect.stringContaining('full'),
      details: { field: 'pricing.one_time.0.id' },
    });
    const kept = await shop.save({ pricing: { one_time: [{ ...renamed, id: 'full' }] } });
    expect(kept.pricing.one_time[0].fulfillments).toMatchObject([LICENSE]);
    const other = { label: 'Tip', amount: 100, currency: 'CNY', fulfillments: [] };
    expect((await shop.trySaving({ pricing: { one_time: [other] } })).status).toBeLessThan(300);
  });

  it('is renewed with the goods of its last period, and not of its first', async () => {
    const shop = await newShop();
    const { merchant } = shop;
    await shop.sellPlan(await file(merchant, 'issue 1'));
    const first = await shop.buy({ plan_id: PLAN.plan_id });
    await shop.deliveriesOf(first);
    await shop.sellPlan(await file(merchant, 'issue 2'));
    await shop.deliveriesOf(await shop.renew(first));
    await shop.save({ payment_methods: { subscription: false }, pricing: { subscription: [] } });
    const [renewed] = await shop.deliveriesOf(await shop.renew(first));
    expect(renewed.goods.checksum).toBe(sha256('issue 2'));
  });
});

describe('a coupon', () => {
  it("is in the call to the merchant's key handler", async () => {
    const shop = await newShop();
    const { receiver } = shop.merchant;
    let call: any;
    receiver.answer = (request, response) => {
      if (request.path === '/keys') call = request.event;
      response.end('K1\nK2');
    };
    await shop.sell({
      goods: { type: 'key', ttl_seconds: 600 },
      callback_url: `${receiver.url}/keys`,
      items: [{ product_id: 1, name: 'Key' }],
    });
    await shop.coupon({ percent_off: 25 });
    await shop.deliveriesOf(await shop.buy({ coupon: 'SALE', quantity: 2 }));
    expect(call).toMatchObject({
      paid: '15.00',
      coupon_discount: '5.00',
      item: { price: '10.00', quantity: 2, total_price: '20.00' },
    });
  });

  it("gives away a pool's keys until there are none, and counts only those", async () => {
    const shop = await newShop();
    const pool = await TestPool.create(shop.merchant, ['GIFT-1']);
    await shop.sell({ pool_id: pool.id });
    const { id } = await shop.coupon({ percent_off: 100, max_redemptions: 2 });
    const deliveries = await shop.deliveriesOf(await shop.buy({ coupon: 'SALE' }));
    expect(deliveries.flatMap(keysIn)).toEqual(['GIFT-1']);
    expect(outcome(await shop.order({ coupon: 'SALE' }))).toBe('409 out_of_stock');
    expect(await pool.read()).toMatchObject({ available: 0, sold: 1 });
    expect(await shop.merchant.ok('GET', `/v1/coupons/${id}`)).toMatchObject({ times_redeemed: 1 });
  });

  it('of a bare amount is in the one currency of the prices, and else has to name one', async () => {
    const shop = await newShop();
    await shop.sell(LICENSE);
    expect((await shop.coupon({ amount_off: 300 })).amount_off).toEqual(cny(300));
    expect((await shop.buy({ coupon: 'sale' })).amount).toEqual(cny(700));
    await shop.save({
      pricing: { one_time: [PRICE, { id: 'yen', amount: 200, currency: 'JPY' }] },
    });
    const refused = await shop.merchant.call('POST', '/v1/coupons', { code: 'B', amount_off: 1 });
    expect(refused.body.error.details).toEqual({ field: 'amount_off.currency' });
  });

  it('for a free first period cannot be used again and again to add periods', async () => {
    const shop = await newShop();
    await shop.sellPlan(LICENSE);
    await shop.coupon({ percent_off: 100 });
    const subscribe = () => shop.buy({ plan_id: PLAN.plan_id, coupon: 'SALE', payer });
    const read = ({ subscription_id: id }: any) =>
      shop.merchant.ok('GET', `/v1/subscriptions/${id}`);
    const first = await subscribe();
    const { current_period_end } = await read(first);
    expect(current_period_end).toEqual(expect.any(String));
    await subscribe();
    expect(await read(first)).toMatchObject({ current_period_end });
  });

  it.each([50, 100])(
    'of %i percent tells racers from one office that it is used up',
    async (percent) => {
      const shop = await newShop();
      await shop.sell(LICENSE);
      await shop.coupon({ percent_off: percent, max_redemptions: 5 });
      const replies = await Promise.all(
        Array.from({ length: 15 }, () => shop.order({ coupon: 'SALE' })),
      );
      expect(replies.map(outcome).sort()).toEqual([
        ...Array(5).fill('201'),
        ...Array(10).fill('400 invalid_coupon'),
      ]);
    },
  );
});

it('shows no key or client secret to an API key that can only read other things', async () => {
  const shop = await newShop();
  const { merchant } = shop;
  const pool = await TestPool.create(merchant, numberedKeys(3, 'SECRET'));
  await shop.sell({ pool_id: pool.id }, LICENSE);
  const payment = await shop.buy({ payer });
  const [keys, license] = await shop.deliveriesOf(payment);
  const [key] = keysIn(license);
  await gateway.anonymous.ok('POST', '/v1/licenses/activate', { key, instance: 'Desk' });
  const { id: licenseId } = await merchant.ok('POST', '/v1/licenses/find', { key });
  await pool.call('replace', 'SECRET-0');
  await merchant.receiver.waitFor('key_pool.key_replaced', pool.id);

  const logged = await merchant.ok('GET', '/v1/webhooks/logs?limit=100');
  const ids: Record<string, string[]> = {
    deliveries: [keys.id, license.id],
    'key-pools': [pool.id],
    licenses: [licenseId],
    'payment-intents': [payment.id],
    webhooks: logged.data.map(({ event_id }: any) => event_id),
  };
  const { paths }: any = await (await fetch(`${gateway.url}/openapi.json`)).json();
  const reads = Object.keys(paths)
    .filter((path) => paths[path].get && path.startsWith('/v1/'))
    .flatMap((path) =>
      path.includes('{')
        ? (ids[path.split('/')[2]!] ?? []).map((id) => path.replace(/{\w+}/, id))
        : path,
    );
  const resources = [
    ...['buyers', 'coupons', 'key_pools', 'licenses', 'payment_intents'],
    ...['reconciliation', 'refunds', 'services', 'subscriptions', 'webhooks'],
  ];
  const { api_key } = await merchant.ok('POST', '/v1/api-keys', {
    permissions: resources.map((name) => `${name}:read`),
  });
  const secret = new RegExp(`SECRET-|${key}|${payment.client_secret.slice(-24)}`);
  const showing = async (token: string) => {
    const shown: string[] = [];
    for (const path of reads) {
      const reply = await fetch(gateway.url + path, { headers: bearer(token) });
      if (secret.test(await reply.text())) shown.push(path);
    }
    return shown;
  };
  expect(await showing(api_key)).toEqual([]);
  expect(await showing(merchant.token!)).toEqual(
    expect.arrayContaining([`${pool.path}/export`, `/v1/licenses/${licenseId}`]),
  );
});
