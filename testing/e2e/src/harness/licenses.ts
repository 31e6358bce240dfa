import { expect } from 'vitest';
import type { Api } from './api.js';
import type { TestMerchant } from './merchant.js';

/** Resolves with a new service on sale, whose one price delivers a licence on those terms. */
export async function licensedService(
  merchant: TestMerchant,
  terms: object = {},
  more: object = {},
) {
  const service = await merchant.ok('POST', '/v1/services', {
    name: `Editor ${crypto.randomUUID().slice(0, 8)}`,
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    endpoint: `${merchant.receiver.url}/webhook`,
    pricing: { one_time: [{ id: 'standard', amount: 699, currency: 'CNY' }] },
    fulfillment: { type: 'license', name: 'Editor Pro', ...terms },
    ...more,
  });
  await merchant.ok('PATCH', `/v1/services/${service.id}/activate`);
  return service;
}

/** The payment's licence delivery, once it has its keys. */
export async function keysOf(merchant: Api, paymentId: string) {
  let delivery: any;
  const read = async () => {
    const { data } = await merchant.ok('GET', `/v1/deliveries?payment_intent_id=${paymentId}`);
    delivery = data.find(({ type }: any) => type === 'license');
    return delivery?.receipt;
  };
  await expect.poll(read).toBeDefined();
  delivery = await merchant.ok('GET', `/v1/deliveries/${delivery.id}`);
  const keys: string[] = delivery.items[0].deliverables;
  return { delivery, keys, key: keys[0]! };
}

export async function payForLicense(merchant: Api, paymentId: string) {
  const payment = await merchant.ok('POST', `/v1/sandbox/payment-intents/${paymentId}/pay`);
  const bought = await keysOf(merchant, paymentId);
  const { id } = await merchant.ok('POST', '/v1/licenses/find', { key: bought.key });
  return { ...bought, payment, id: id as string };
}

/** Sells a licence of a new service. */
export async function newLicense(merchant: TestMerchant, terms?: object, purchase: object = {}) {
  const service = await licensedService(merchant, terms);
  const path = `/v1/discovery/services/${service.id}/payments`;
  const { id } = await merchant.ok('POST', path, { channel: 'alipay', ...purchase });
  return { ...(await payForLicense(merchant, id)), service };
}
