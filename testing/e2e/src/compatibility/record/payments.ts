import { expect } from 'vitest';
import { bearer, type TestMerchant } from '../../harness/index.js';
import { post, type Recorder } from './recorder.js';

export async function takePayments(recorder: Recorder, shop: TestMerchant) {
  const sandbox = (path: string, body?: object) => shop.ok('POST', `/v1/sandbox/${path}`, body);
  await shop.ok('PATCH', '/v1/merchant/settlement', {
    preferred_settlement_currency: 'USD',
    auto_withdrawal: true,
    withdrawal_threshold: { value: 100, currency: 'USD' },
  });

  const request = shop.paymentRequest({
    description: '季度报告',
    payer: { agent_id: 'agent', human_id: 'buyer@shop.example' },
    metadata: { order: 1 },
    expires_in: 86_400,
  });
  const key = { 'idempotency-key': 'order-1' };
  const open = await shop.ok('POST', '/v1/payment-intents', request, key);
  const repeat = (body: object) =>
    post('/v1/payment-intents', body, { ...bearer(shop.token!), ...key });
  recorder.askLater(201, repeat(request));
  recorder.askLater(409, repeat(shop.paymentRequest()));
  recorder.askLater(200, {
    path: `/v1/payment-intents/${open.id}`,
    headers: bearer(open.client_secret),
  });

  await shop.createPayment({ expires_in: 60 });
  await shop.paidPayment({ channel: undefined, success_url: 'https://shop.example/thanks' });
  await sandbox(`payment-intents/${(await shop.createPayment()).id}/fail`);
  const late = await shop.createPayment({ channel: 'wechat' });
  await shop.ok('POST', `/v1/payment-intents/${late.id}/cancel`);
  await sandbox(`payment-intents/${late.id}/pay`);
  await sandbox('channels/wechat/outage', { seconds: 600 });
  const refund = await shop.ok('POST', '/v1/refunds', { payment_intent_id: late.id });
  await shop.receiver.waitFor('refund.failed', refund.id);
}

export async function subscribe(shop: TestMerchant) {
  const request = { service_id: shop.serviceId, plan_id: 'starter', channel: 'alipay' };
  const read = (id: string) => shop.ok('GET', `/v1/subscriptions/${id}`);
  const settle = (payment: any, how: string) =>
    shop.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/${how}`);
  async function activeSubscription() {
    const { id, first_payment } = await shop.ok('POST', '/v1/subscriptions', request);
    await settle(first_payment, 'pay');
    await shop.receiver.waitFor('subscription.activated', id);
    return id;
  }

  const renewed = await activeSubscription();
  await shop.ok('POST', `/v1/sandbox/subscriptions/${renewed}/advance`);
  await shop.receiver.waitFor('subscription.past_due', renewed);
  const lost = (await read(renewed)).latest_payment;
  await settle(lost, 'fail');
  await expect.poll(async () => (await read(renewed)).latest_payment.id).not.toBe(lost.id);
  await settle((await read(renewed)).latest_payment, 'pay');
  await shop.receiver.waitFor('subscription.renewed', renewed);

  const cancelled = await activeSubscription();
  await shop.ok('POST', `/v1/subscriptions/${cancelled}/cancel`, { cancel_at_period_end: false });

  const managed = await activeSubscription();
  const change = (action: string, body?: object) =>
    shop.ok('POST', `/v1/subscriptions/${managed}/${action}`, body);
  await shop.ok('POST', `/v1/sandbox/subscriptions/${managed}/remind`);
  await change('channel', { channel: 'wechat' });
  await change('channel', { channel: 'alipay' });
  await change('cancel');
  await change('resume');
  const early = await settle(await change('bill'), 'pay');
  await shop.receiver.waitFor('subscription.renewed', managed);
  await shop.ok('POST', '/v1/refunds', { payment_intent_id: early.id });
  await shop.receiver.waitFor('subscription.updated', managed, 3);

  const plan = {
    plan_id: 'tried',
    name: 'Tried',
    amount: 999,
    currency: 'USD',
    interval: 'yearly',
  };
  const { id: service_id } = await shop.ok('POST', '/v1/services', {
    name: 'With a trial',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    endpoint: `${shop.receiver.url}/webhook`,
    payment_methods: { subscription: true },
    pricing: { subscription: [{ ...plan, trial_days: 365 }] },
  });
  await shop.ok('PATCH', `/v1/services/${service_id}/activate`);
  const purchase = { plan_id: 'tried', payer: { email: 'subscriber@shop.example' } };
  await shop.ok('POST', '/v1/subscriptions', { service_id, channel: 'alipay', ...purchase });
  const again = await shop.ok('POST', `/v1/payment-links/${service_id}/payments`, purchase);
  await settle(again, 'pay');
  await shop.receiver.waitFor('subscription.merged', again.subscription_id);
}
