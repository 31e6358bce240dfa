import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { Api, outcome, useGateway } from './harness/index.js';
import { liveSeller, useSimulators } from './harness/live-channels.js';

const { simulators, env } = await useSimulators();
const gateway = useGateway(env);
const { anonymous } = gateway;

const PRICES = [
  { amount: 699, currency: 'CNY', label: 'Single' },
  { amount: 3500, currency: 'THB' },
];

async function shop(terms: object = {}) {
  const merchant = await gateway.merchant();
  const id = merchant.serviceId;
  await merchant.ok('POST', '/v1/services', { id, pricing: { one_time: PRICES }, ...terms });
  const link = `/v1/payment-links/${id}`;
  const buy = (body: object = {}) => anonymous.call('POST', `${link}/payments`, body);
  return { merchant, link, buy };
}

function checkoutOf({ id, client_secret }: any) {
  const payer = new Api(gateway, client_secret);
  const path = `/v1/payment-intents/${id}/checkout`;
  return {
    payer,
    path,
    read: () => payer.ok('GET', path),
    pay: () => payer.call('POST', `${path}/pay`),
  };
}

it('sells a listed price to a stranger, whose secret opens that checkout alone', async () => {
  const { merchant, link, buy } = await shop();
  expect(await anonymous.ok('GET', link)).toMatchObject({
    status: 'open',
    merchant_name: 'Test shop',
    offers: [
      { price_index: 0, label: 'Single', channels: ['alipay', 'wechat'] },
      { price_index: 1, amount: { value: 3500, currency: 'THB' } },
    ],
  });
  const { body: payment } = await buy({ price_index: 1, channel: 'wechat' });
  expect(payment).toMatchObject({ amount: { value: 3500 }, channel: 'wechat' });
  const { payer, path, read, pay } = checkoutOf(payment);
  const view = await read();
  expect(view).toMatchObject({
    delivers: false,
    payment_link: `${gateway.url}/pay/${merchant.serviceId}`,
  });
  const left = (Date.parse(payment.expires_at) - Date.parse(view.current_time)) / 1000;
  expect([left - 1, left]).toContain(view.seconds_left);
  expect((await pay()).body.payment.status).toBe('succeeded');

  const order = await merchant.createPayment({ metadata: { order: 7 } });
  const other = checkoutOf(order);
  const { payment: shown, payment_link } = await other.read();
  expect([shown.metadata, shown.settlement, payment_link]).toEqual([{}, undefined, undefined]);
  expect(outcome(await payer.call('GET', other.path))).toBe('404 not_found');
  expect(outcome(await payer.call('POST', `${other.path}/pay`))).toBe('404 not_found');
  expect((await anonymous.call('GET', path)).status).toBe(401);
});

it('refuses what the link does not offer', async () => {
  const { buy } = await shop();
  const bodies = [
    { price_index: 2 },
    { plan_id: 'gold' },
    { channel: 'promptpay' },
    { amount: { value: 1, currency: 'CNY' } },
    { idempotency_key: 'short' },
  ];
  for (const body of bodies) {
    const reply = await buy(body);
    expect(outcome(reply)).toBe('400 invalid_request');
    expect(reply.body.error.message).toContain(Object.keys(body)[0]);
  }
});

it('subscribes once for one key, and answers a repeat even when paused', async () => {
  const { merchant, link, buy } = await shop();
  await merchant.offerPlan();
  const bodies = [{ plan_id: 'starter' }, {}].map((body) => ({
    ...body,
    idempotency_key: randomUUID(),
  }));
  const firsts = await Promise.all(bodies.map(async (body) => (await buy(body)).body));
  expect(firsts[0]).toMatchObject({ amount: { value: 999 }, subscription_id: expect.any(String) });

  await merchant.ok('PATCH', `/v1/services/${merchant.serviceId}/pause`);
  expect(await anonymous.ok('GET', link)).toMatchObject({ status: 'paused', offers: [] });
  for (const [at, body] of bodies.entries()) {
    expect((await buy(body)).body.id).toBe(firsts[at].id);
    expect((await buy({ ...body, idempotency_key: randomUUID() })).body.error.code).toBe(
      'service_not_active',
    );
  }

  await merchant.ok('DELETE', `/v1/services/${merchant.serviceId}`);
  expect(outcome(await anonymous.call('GET', link))).toBe('404 not_found');
  expect(await checkoutOf(firsts[1]).read()).not.toHaveProperty('payment_link');
});

it('tells whether starting again would make a second subscription', async () => {
  const { merchant, buy } = await shop();
  await merchant.offerPlan();
  const { body: first } = await buy({ plan_id: 'starter' });
  expect((await checkoutOf(first).read()).subscription_goes_on).toBe(false);
  await checkoutOf(first).pay();
  await merchant.receiver.waitFor('subscription.activated', first.subscription_id);
  const advance = () =>
    merchant.ok('POST', `/v1/sandbox/subscriptions/${first.subscription_id}/advance`);

  const renewal = checkoutOf((await advance()).latest_payment);
  expect((await renewal.read()).subscription_goes_on).toBe(true);
  expect((await advance()).status).toBe('expired');
  expect((await renewal.read()).subscription_goes_on).toBe(false);
});

it('holds the last unit for its buyer, and is then sold out', async () => {
  const { merchant, link, buy } = await shop();
  merchant.receiver.answer = (_, response) => response.end('KEY-1');
  const fulfillment = {
    goods: { type: 'licence', ttl_seconds: 600 },
    callback_url: `${merchant.receiver.url}/keys`,
    items: [{ product_id: 1, name: 'Licence', quantity: 1 }],
  };
  await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, fulfillment });
  await merchant.ok('PUT', '/v1/stock', { product_id: 1, quantity: 1 });
  const { body: payment } = await buy();
  expect(outcome(await buy())).toBe('409 out_of_stock');
  expect((await anonymous.ok('GET', link)).status).toBe('open');
  expect((await checkoutOf(payment).pay()).body.delivers).toBe(true);
  await expect.poll(() => anonymous.ok('GET', link)).toMatchObject({ status: 'sold_out' });
});

it('offers a live price through connected wallets only, and never pays it by button', async () => {
  const { merchant } = await liveSeller(gateway, 'promptpay', simulators.promptpay);
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    pricing: { one_time: PRICES },
  });
  const link = `/v1/payment-links/${merchant.serviceId}`;
  const { offers } = await anonymous.ok('GET', link);
  expect(offers.map(({ channels }: any) => channels)).toEqual([[], ['promptpay']]);
  const payment = await anonymous.ok('POST', `${link}/payments`, { price_index: 1 });
  expect(payment.channel).toBe('promptpay');
  const { read, pay } = checkoutOf(payment);
  expect((await pay()).body.error.code).toBe('test_mode_only');
  expect((await read()).payment.status).toBe('pending');
});

it('needs an address if the service says so, and shows the payer only a part of it', async () => {
  const { merchant, link, buy } = await shop();
  expect(await anonymous.ok('GET', link)).toMatchObject({
    collect_email: 'optional',
    sends_mail: true,
    seller: { name: 'Test shop' },
  });
  await merchant.offerPlan();
  const pricing = {
    one_time: [{ amount: 699, currency: 'CNY' }],
    subscription: [
      { plan_id: 'starter', name: 'Starter', amount: 999, currency: 'CNY', interval: 'monthly' },
    ],
  };
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    pricing,
    collect_email: 'required',
  });
  for (const offer of [{}, { plan_id: 'starter' }]) {
    expect((await buy(offer)).body.error).toMatchObject({
      code: 'invalid_request',
      details: { field: 'payer.email' },
    });
    const { body: payment } = await buy({ ...offer, payer: { email: 'somchai@buyer.example' } });
    const view = await checkoutOf(payment).read();
    expect(view).toMatchObject({
      masked_email: 's•••@buyer.example',
      service_id: merchant.serviceId,
    });
    expect(JSON.stringify(view)).not.toContain('somchai');
  }
});
