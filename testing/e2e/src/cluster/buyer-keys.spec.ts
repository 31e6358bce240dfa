import { expect, it } from 'vitest';
import { createBucket } from '#testing/local-servers';
import { Api, download, outcome } from '../harness/index.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';
import { newSubscriptionRequest } from '../harness/samples.js';
import { useCluster } from './use-cluster.js';

const { simulators, env } = await useSimulators();
const { gateway, cluster } = useCluster(
  { ...env, ITPAY_WEBHOOK_RETRY_SECONDS: Array(50).fill(2).join() },
  { ownS3: true },
);
const UNAVAILABLE = '503 service_unavailable';
const email = 'noi@example.com';
const payer = { email };

/** A named buyer's sale, whose webhooks are refused until `accept` is called. */
async function saleWithWaitingWebhook() {
  const merchant = await gateway.merchant();
  const accepted: any[] = [];
  merchant.receiver.answer = (_, response) => response.writeHead(500).end();
  const payment = await merchant.paidPayment({ payer });
  await merchant.receiver.waitFor('payment_intent.succeeded', payment.id);
  const accept = () => {
    merchant.receiver.answer = ({ event }, response) => (accepted.push(event.data), response.end());
  };
  const read = async () => outcome(await merchant.call('GET', `/v1/payment-intents/${payment.id}`));
  const expectSent = () =>
    expect.poll(() => accepted).toContainEqual(expect.objectContaining({ id: payment.id, payer }));
  return { merchant, payment, accept, read, expectSent };
}

it('answers 503 about named buyers while the blob store is down, and loses nothing', async () => {
  const { merchant, payment, accept, read, expectSent } = await saleWithWaitingWebhook();
  const shop = await gateway.merchant();
  const sale = await shop.paidPayment({ payer });
  const delivery = await shop.readyDelivery(undefined, { payment_intent_id: sale.id });
  const plan = { ...(await newSubscriptionRequest(shop)), payer };
  const subscription = await shop.ok('POST', '/v1/subscriptions', plan);
  const seller = await liveSeller(gateway, 'alipay', simulators.alipay);
  const live = await seller.open({ payer });

  await cluster.servers.minio!.process.stop();
  await expect.poll(read).toBe(UNAVAILABLE);
  accept();
  const buyer = new Api(gateway, sale.client_secret);
  const requests: [Api, string, string, object?][] = [
    [merchant, 'POST', 'payment-intents', merchant.paymentRequest({ payer })],
    [shop, 'POST', 'subscriptions', plan],
    [buyer, 'GET', `payment-intents/${sale.id}/checkout`],
    [merchant, 'POST', 'refunds', { payment_intent_id: payment.id }],
    [shop, 'GET', `subscriptions/${subscription.id}`],
    [shop, 'GET', `deliveries/${delivery.id}`],
    [shop, 'POST', `deliveries/${delivery.id}/revoke`, { reason: 'fraud' }],
    [merchant, 'GET', 'payment-intents'],
    [merchant, 'GET', 'payment-intents?q=anything'],
    [merchant, 'POST', 'buyers/export', { email }],
    [merchant, 'POST', 'buyers/erase', { email }],
    [gateway.anonymous, 'POST', 'purchases/find', { service_id: merchant.serviceId, email }],
  ];
  // Each process may remember the key for two seconds.
  const key = () => shop.call('GET', `/v1/deliveries/${delivery.id}`).then(outcome);
  await expect.poll(() => Promise.all([key(), key(), key()])).toEqual(Array(3).fill(UNAVAILABLE));
  await expect
    .poll(async () => (await seller.merchant.call('GET', `/v1/payment-intents/${live.id}`)).status)
    .toBe(503);
  const replies = requests.map(async ([api, method, path, body]) => [
    path,
    outcome(await api.call(method, `/v1/${path}`, body)),
  ]);
  expect(await Promise.all(replies)).toEqual(requests.map(([, , path]) => [path, UNAVAILABLE]));
  expect((await download(delivery.access.url)).status).toBe(503);
  simulators.alipay.pay(live.order);
  expect(await seller.notify(live.order)).toBe(false);
  await merchant.receiver.waitFor('payment_intent.succeeded', (await merchant.paidPayment()).id);

  await cluster.servers.minio!.process.start();
  await expectSent();
  await expect.poll(() => seller.notify(live.order)).toBe(true);
  expect(await seller.read(live.id)).toMatchObject({ status: 'succeeded', payer });
  await expect.poll(async () => outcome(await download(delivery.access.url))).toBe('200');
});

it('takes nobody for erased while it is pointed at the wrong bucket', async () => {
  const { merchant, accept, read, expectSent } = await saleWithWaitingWebhook();
  await gateway.stop();
  accept();
  const ITPAY_BLOB_URL = await createBucket(cluster.servers.minio!.endpoint);
  await gateway.start({ env: { ITPAY_BLOB_URL } });

  expect(await read()).toBe(UNAVAILABLE);
  expect(outcome(await merchant.call('POST', '/v1/buyers/erase', { email }))).toBe(UNAVAILABLE);
  await expect.poll(() => gateway.log()).toMatch(/"queue":"calls".*no erasure destroyed it/);

  await gateway.stop();
  await gateway.start();
  await expectSent();
});
