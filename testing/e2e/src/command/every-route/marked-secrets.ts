import { expect } from 'vitest';
import { Receiver, sha256, type TestMerchant } from '../../harness/index.js';
import { sourceOf } from '../../harness/source.js';

const WEEK_SECONDS = 604_800;
const BOOK = Buffer.from('A book that is fetched from its seller');
const ITEMS = [{ product_id: 7, name: 'Licence', quantity: 1 }];

const withPassword = (url: string) => url.replace('//', '//shop:marked-password@');

/** Makes objects that hold each kind of secret, and an endpoint that echoes their events. */
export async function createMarkedSecrets(merchant: TestMerchant) {
  const [echo, handler] = [await Receiver.start(), await Receiver.start()];
  // A log keeps only an answer's start, so this one starts near the first secret.
  echo.answer = ({ raw }, response) =>
    response.end(raw.slice(Math.max(0, raw.search(/_secret_|sig=|marked-licence/) - 40)));
  handler.answer = ({ path }, response) =>
    response.end(
      path === '/keys'
        ? 'marked-licence'
        : JSON.stringify({ access_url: `${handler.url}/marked-access` }),
    );
  const endpoint = await merchant.ok('POST', '/v1/webhook-endpoints', {
    url: withPassword(echo.url),
    enabled_events: ['*'],
  });
  const goods = { type: 'application/pdf', checksum: sha256(BOOK), ttl_seconds: WEEK_SECONDS };
  const fetched = {
    type: 'signed_url',
    goods: { ...goods, source_url: `${(await sourceOf(BOOK)).url}?marked-source` },
  };
  const keys = {
    type: 'dynamic',
    goods: { type: 'licence', ttl_seconds: WEEK_SECONDS },
    callback_url: withPassword(`${handler.url}/keys`),
    items: ITEMS,
  };
  const callback = { type: 'callback', goods, callback_url: withPassword(handler.url) };
  const services = [];
  for (const fulfillment of [fetched, keys]) {
    const terms = {
      accepted_channels: ['alipay'],
      settlement_currency: 'USD',
      endpoint: withPassword(echo.url),
    };
    const name = `Marked ${fulfillment.type}`;
    services.push(await merchant.ok('POST', '/v1/services', { name, ...terms, fulfillment }));
  }

  const payment = await merchant.paidPayment();
  const deliveries = [];
  for (const block of [fetched, keys, callback]) {
    const request = { payment_intent_id: payment.id, ...block };
    const { id } = await merchant.ok('POST', '/v1/deliveries', request);
    await echo.waitFor(block === fetched ? 'delivery.ready' : 'delivery.delivered', id);
    deliveries.push(id);
  }
  await merchant.offerPlan();
  const subscription = await merchant.ok('POST', '/v1/subscriptions', {
    service_id: merchant.serviceId,
    plan_id: 'starter',
    channel: 'alipay',
  });
  await merchant.ok('POST', `/v1/sandbox/payment-intents/${subscription.first_payment.id}/pay`);
  await echo.waitFor('subscription.activated', subscription.id);
  await merchant.ok('POST', `/v1/sandbox/subscriptions/${subscription.id}/advance`);
  const open = async () => (await merchant.ok('GET', '/v1/webhooks/logs?status=pending')).data;
  await expect.poll(open).toEqual([]);

  const events = [...new Set(echo.calls.map(({ event }) => event.id as string))];
  const objects = [endpoint, ...services, payment, subscription].map(({ id }) => id as string);
  return { ids: [...objects, ...deliveries, ...events], endpoint, payment, echo };
}
