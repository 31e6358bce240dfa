import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import type { ChannelSimulator } from '#testing/channel-simulators';
import { png } from './images.js';
import type { TestMerchant } from './merchant.js';

/** The specification's sample manifest, with the merchant's own receiver as its endpoint. */
export function sampleManifest({ receiver }: TestMerchant) {
  return {
    name: 'AI Document Summary',
    description: 'Summarize any PDF or text in seconds.',
    payment_methods: { one_time: true, cumulative: false, subscription: true },
    pricing: {
      one_time: [{ amount: 99, currency: 'USD', label: 'per summary' }],
      subscription: [
        {
          plan_id: 'plan_starter',
          name: 'Starter',
          amount: 999,
          currency: 'USD',
          interval: 'monthly',
          features: ['50 summaries/mo'],
        },
      ],
    },
    accepted_channels: ['alipay', 'wechat', 'promptpay'],
    qr_mode: 'dynamic',
    settlement_currency: 'USD',
    endpoint: `${receiver.url}/itpay/webhook`,
    tags: ['summarization', 'ai', 'document'],
  };
}

/** The specification's sample key, which is not 32 bytes long. */
export const SAMPLE_PUBLIC_KEY = '5CjHmU1P2Q3R4S5T6U7V8W9X0Y1Z2A3B4C5D6E7F8G9H0I=';

/** The id for the route's path, if it takes one; a valid body; and another that differs from it. */
type Creation = { id?: string; bodies: [any, any]; isLive?: boolean; otherId?: string };

const overlaps: Creation['bodies'] = [{ overlap_seconds: 60 }, { overlap_seconds: 61 }];

export function newEndpoint(merchant: TestMerchant) {
  const endpoint = { url: `${merchant.receiver.url}/extra`, enabled_events: ['*'] };
  return merchant.ok('POST', '/v1/webhook-endpoints', endpoint);
}

export function newCoupon(merchant: TestMerchant, terms: object = { percent_off: 10 }) {
  return merchant.ok('POST', '/v1/coupons', { code: randomBytes(6).toString('hex'), ...terms });
}

export async function newSubscriptionRequest(merchant: TestMerchant) {
  await merchant.offerPlan();
  return { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
}

export async function sentEventId(merchant: TestMerchant) {
  const { id } = await merchant.paidPayment();
  return (await merchant.receiver.waitFor('payment_intent.succeeded', id)).event.id;
}

/** A receipt that test mode has dealt with. */
export async function newMail(merchant: TestMerchant) {
  const { id } = await merchant.paidPayment({ payer: { email: 'mailed@example.com' } });
  const path = `/v1/mail?payment_intent_id=${id}&status=skipped`;
  const list = async () => (await merchant.ok('GET', path)).data;
  await expect.poll(list).toHaveLength(1);
  return (await list())[0];
}

export async function newEditionRequest(merchant: TestMerchant) {
  const { checksum } = await merchant.upload(randomBytes(100));
  const goods = { type: 'text/plain', checksum, ttl_seconds: 3600 };
  const { id } = await merchant.ok('POST', '/v1/services', {
    ...sampleManifest(merchant),
    name: 'Almanac',
    fulfillment: { type: 'signed_url', goods },
  });
  await merchant.ok('PATCH', `/v1/services/${id}/activate`);
  return { service_id: id };
}

/** It has a webhook that has not got through. */
async function failingEndpoint(merchant: TestMerchant) {
  merchant.receiver.answer = ({ path }, response) =>
    response.writeHead(path === '/extra' ? 500 : 200).end();
  const endpoint = await newEndpoint(merchant);
  await merchant.paidPayment();
  const path = `/v1/webhooks/logs?endpoint_id=${endpoint.id}&status=retrying`;
  await expect.poll(async () => (await merchant.ok('GET', path)).data).not.toEqual([]);
  return endpoint;
}

/** For a route whose requests differ only in the object that they are about. */
const aboutTwo =
  (make: (m: TestMerchant) => Promise<{ id: string }>) =>
  async (m: TestMerchant): Promise<Creation> => ({
    id: (await make(m)).id,
    otherId: (await make(m)).id,
    bodies: [{}, {}],
  });

const varied = (body: object, change: object): Creation => ({
  bodies: [body, { ...body, ...change }],
});

async function purchase(m: TestMerchant) {
  await m.ok('POST', '/v1/services', {
    id: m.serviceId,
    pricing: { one_time: [{ amount: 99, currency: 'USD' }] },
  });
  return { id: m.serviceId, ...varied({}, { channel: 'wechat' }) };
}

/** How to call each route that creates something. */
export const CREATIONS: Record<
  string,
  (merchant: TestMerchant, bank: ChannelSimulator) => Creation | Promise<Creation>
> = {
  '/v1/merchants': () => varied({ name: 'First' }, { name: 'Second' }),
  '/v1/admin/merchants/{id}/api-keys': (m) => ({
    id: m.account.id,
    ...varied({ mode: 'test' }, { mode: 'live' }),
  }),
  '/v1/admin/tokens': () => varied({ name: 'First', scopes: ['metrics:read'] }, { name: 'Second' }),
  '/v1/api-keys': () => varied({}, { label: 'Second' }),
  '/v1/api-keys/{id}/rotate': async (m) => ({
    id: (await m.ok('POST', '/v1/api-keys', {})).id,
    bodies: overlaps,
  }),
  '/v1/services': (m) => varied(sampleManifest(m), { name: 'Second' }),
  '/v1/payment-intents': (m) => varied(m.paymentRequest(), { expires_in: 5 }),
  '/v1/discovery/services/{id}/payments': purchase,
  '/v1/payment-links/{id}/payments': purchase,
  '/v1/channels': async (m, bank) => ({
    isLive: true,
    ...varied(
      { channel: 'promptpay', credentials: await bank.openAccount() },
      { notify_url: m.receiver.url },
    ),
  }),
  '/v1/members': () => ({
    isLive: true,
    ...varied({ email: 'invited@example.com', role: 'support' }, { role: 'owner' }),
  }),
  '/v1/coupons': () => varied({ code: 'SPRING', percent_off: 10 }, { code: 'AUTUMN' }),
  '/v1/refunds': async (m) =>
    varied({ payment_intent_id: (await m.paidPayment()).id }, { reason: 'Second' }),
  '/v1/subscriptions': async (m) => varied(await newSubscriptionRequest(m), { channel: 'wechat' }),
  '/v1/goods': () => ({ bodies: [randomBytes(1000), randomBytes(1000)] }),
  '/v1/images': () => ({ bodies: [png(4, 3), png(5, 3)] }),
  '/v1/deliveries': async (m) => varied(await m.deliveryRequest(), { metadata: { order: 2 } }),
  '/v1/deliveries/{id}/reissue': aboutTwo((m) => m.readyDelivery()),
  '/v1/key-pools': () => varied({ name: 'First' }, { name: 'Second' }),
  '/v1/editions': async (m) => varied(await newEditionRequest(m), { note: 'Second' }),
  '/v1/mail/{id}/resend': aboutTwo(newMail),
  '/v1/webhook-endpoints/{id}/test': aboutTwo(newEndpoint),
  '/v1/webhook-endpoints/{id}/retry': aboutTwo(failingEndpoint),
  '/v1/webhook-secret/rotate': () => ({ bodies: overlaps }),
  '/v1/webhook-endpoints': (m) =>
    varied({ url: m.receiver.url, enabled_events: ['*'] }, { enabled_events: ['refund.*'] }),
  '/v1/webhook-endpoints/{id}/rotate-secret': async (m) => ({
    id: (await newEndpoint(m)).id,
    bodies: overlaps,
  }),
  '/v1/webhooks/{event_id}/replay': async (m) => {
    const endpoint_id = (await newEndpoint(m)).id;
    return { id: await sentEventId(m), ...varied({}, { endpoint_id }) };
  },
  '/v1/webhooks/replay': () => varied({ since: '2026-05-01' }, { since: '2026-05-02' }),
};
