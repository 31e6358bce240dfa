import { expect, it } from 'vitest';
import { type TestMerchant, useGateway } from './harness/index.js';
import { keysOf, licensedService, payForLicense } from './harness/licenses.js';
import { PLAN } from './harness/subscriber.js';

const gateway = useGateway();

const validate = (key: string, instance?: string) =>
  gateway.anonymous.ok('POST', '/v1/licenses/validate', { key, instance });
const payer = { email: 'ann@example.com' };

function withPlan(merchant: TestMerchant, plan: object = {}) {
  const pricing = { subscription: [{ ...PLAN, ...plan }] };
  return licensedService(
    merchant,
    { max_activations: 2, valid_days: 1 },
    { payment_methods: { subscription: true }, pricing },
  );
}

function steps(merchant: TestMerchant, id: string) {
  const advance = () => merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
  const read = () => merchant.ok('GET', `/v1/subscriptions/${id}`);
  const isActive = () => expect.poll(read).toMatchObject({ status: 'active' });
  async function pay(paymentId: string) {
    const bought = await payForLicense(merchant, paymentId);
    await isActive();
    return bought;
  }
  async function refund(payment: { id: string }, more: object = {}) {
    const made = await merchant.ok('POST', '/v1/refunds', {
      payment_intent_id: payment.id,
      ...more,
    });
    await expect
      .poll(() => merchant.ok('GET', `/v1/refunds/${made.id}`))
      .toMatchObject({ status: 'succeeded' });
  }
  return {
    advance,
    isActive,
    pay,
    refund,
    renew: async () => pay((await advance()).latest_payment.id),
  };
}

async function subscribe(plan?: object) {
  const merchant = await gateway.merchant();
  const { id: service_id } = await withPlan(merchant, plan);
  const request = { service_id, plan_id: 'starter', channel: 'alipay', payer };
  const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
  return { merchant, id, firstId: first_payment.id, ...steps(merchant, id) };
}

it('keeps one key and its seats through a trial, grace and renewals, and ends unpaid', async () => {
  const { merchant, firstId, advance, isActive, pay, renew } = await subscribe({ trial_days: 7 });
  const { key } = await keysOf(merchant, firstId);
  await isActive();
  const { license } = await gateway.anonymous.ok('POST', '/v1/licenses/activate', {
    key,
    instance: 'Desk',
  });
  expect(license).toMatchObject({ expires_at: null, renews_at: expect.any(String) });

  const { latest_payment } = await advance();
  expect(await validate(key)).toMatchObject({
    valid: true,
    license: { expires_at: expect.any(String) },
  });
  expect((await pay(latest_payment.id)).keys).toEqual([key]);
  const renewal = await renew();
  expect(renewal.keys).toEqual([key]);
  expect(await validate(key, 'Desk')).toMatchObject({ valid: true, activated: true });
  for (const query of ['', `payment_intent_id=${renewal.payment.id}`]) {
    expect((await merchant.ok('GET', `/v1/licenses?${query}`)).data).toMatchObject([
      { id: license.id },
    ]);
  }

  await advance();
  await advance();
  expect(await validate(key)).toMatchObject({ valid: false, reason: 'subscription_ended' });
  await merchant.receiver.waitFor('license.expired', license.id);
  expect(merchant.receiver.about(license.id, 'license.created')).toHaveLength(1);
});

it('survives the refund of an old period or one that keeps the subscription, but no other', async () => {
  const { merchant, firstId, pay, renew, refund } = await subscribe();
  const { key, id, payment: old } = await pay(firstId);
  const kept = await renew();
  await refund(old);
  await refund(kept.payment, { keep_subscription: true });
  await merchant.waitForStatus(kept.delivery.id, 'revoked');
  expect((await validate(key)).valid).toBe(true);

  await refund((await renew()).payment);
  expect(await validate(key)).toMatchObject({ valid: false, reason: 'refunded' });
  await merchant.receiver.waitFor('license.revoked', id);
  expect(merchant.receiver.about(id, 'license.revoked')).toHaveLength(1);
});

it("is revoked with the running period's delivery, until the next period is paid", async () => {
  const { merchant, firstId, pay, renew } = await subscribe();
  const { key, id, delivery } = await pay(firstId);
  await merchant.ok('POST', `/v1/deliveries/${delivery.id}/revoke`);
  expect((await validate(key)).reason).toBe('revoked');
  await merchant.receiver.waitFor('license.revoked', id);
  await renew();
  expect((await validate(key)).valid).toBe(true);
  await merchant.receiver.waitFor('license.reinstated', id);
});

it("shows no subscriber's key to whoever pays under their address, and ends both keys together", async () => {
  const merchant = await gateway.merchant();
  const service = await withPlan(merchant);
  async function buy() {
    const request = { plan_id: 'starter', channel: 'alipay', payer };
    const { id } = await merchant.ok('POST', `/v1/payment-links/${service.id}/payments`, request);
    return payForLicense(merchant, id);
  }
  const first = await buy();
  const { subscription_id } = first.payment;
  await merchant.receiver.waitFor('subscription.activated', subscription_id);
  const second = await buy();
  await merchant.receiver.waitFor('subscription.renewed', subscription_id);
  expect(second.key).not.toBe(first.key);
  for (const { key } of [first, second]) expect((await validate(key)).valid).toBe(true);

  await merchant.ok('POST', `/v1/subscriptions/${subscription_id}/cancel`, {
    cancel_at_period_end: false,
  });
  for (const { key, id } of [first, second]) {
    expect((await validate(key)).reason).toBe('subscription_ended');
    await merchant.receiver.waitFor('license.expired', id);
  }
});
