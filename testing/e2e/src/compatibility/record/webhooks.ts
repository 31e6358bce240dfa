import { expect } from 'vitest';
import { Receiver, type TestMerchant } from '../../harness/index.js';

async function failingEndpoint(shop: TestMerchant, enabled_events: string[]) {
  const receiver = await Receiver.start();
  receiver.answer = (_, response) => response.writeHead(500).end('Down for repairs');
  const { id } = await shop.ok('POST', '/v1/webhook-endpoints', {
    url: receiver.url,
    enabled_events,
  });
  return id as string;
}

async function failedCall(shop: TestMerchant, endpointId: string, status: string) {
  await shop.ok('POST', `/v1/payment-intents/${(await shop.createPayment()).id}/cancel`);
  const calls = async () =>
    (await shop.ok('GET', `/v1/webhooks/logs?endpoint_id=${endpointId}`)).data;
  await expect.poll(calls).toMatchObject([{ status }]);
  return (await calls())[0];
}

export async function dropAndReplayWebhook(shop: TestMerchant) {
  const id = await failingEndpoint(shop, ['payment_intent.cancelled']);
  const path = `/v1/webhook-endpoints/${id}`;
  const { event_id } = await failedCall(shop, id, 'dropped');
  await shop.ok('PATCH', path, {
    url: shop.receiver.url,
    description: 'Mended',
    signature_scheme: 'zamapay',
  });
  await shop.ok('POST', `${path}/rotate-secret`, {});
  await shop.ok('POST', `/v1/webhooks/${event_id}/replay`, { endpoint_id: id });
  await shop.ok('DELETE', `/v1/webhook-endpoints/${await failingEndpoint(shop, ['refund.*'])}`);
}

export async function pauseAndTestEndpoint(shop: TestMerchant) {
  const receiver = await Receiver.start();
  const { id } = await shop.ok('POST', '/v1/webhook-endpoints', {
    url: receiver.url,
    enabled_events: ['payment_intent.cancelled'],
  });
  const path = `/v1/webhook-endpoints/${id}`;
  await shop.ok('POST', `${path}/pause`);
  await failedCall(shop, id, 'paused');
  await shop.ok('POST', `${path}/resume`);
  await shop.ok('POST', `${path}/test`);
  await expect.poll(() => receiver.calls).toHaveLength(2);
  await shop.ok('DELETE', path);
}

export async function leaveWebhookRetrying(shop: TestMerchant) {
  await failedCall(shop, await failingEndpoint(shop, ['payment_intent.*']), 'retrying');
}
