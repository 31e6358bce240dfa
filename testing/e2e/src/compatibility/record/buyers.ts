import { expect } from 'vitest';
import type { TestMerchant } from '../../harness/index.js';
import { findPurchases } from '../../harness/purchases.js';
import type { Recorder } from './recorder.js';

export async function findAndEraseBuyers(recorder: Recorder, shop: TestMerchant) {
  await shop.paidPayment({ payer: { email: 'stays@shop.example', locale: 'th' } });
  await findPurchases(shop, 'stays@shop.example');

  const payer = { email: 'leaves@shop.example' };
  const request = { service_id: shop.serviceId, plan_id: 'starter', channel: 'alipay', payer };
  const { id, first_payment } = await shop.ok('POST', '/v1/subscriptions', request);
  await shop.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);
  await shop.receiver.waitFor('subscription.activated', id);
  await shop.readyDelivery(undefined, { payment_intent_id: first_payment.id });
  expect(await shop.ok('POST', '/v1/buyers/erase', payer)).toMatchObject({ payments: 1 });
  await recorder.waitFor('ErasureCompleted');
  await recorder.waitFor('RecipientErased');
}
