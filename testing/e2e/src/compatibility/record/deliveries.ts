import { expect } from 'vitest';
import { digitalReport, multipart, sendReport } from '../../harness/confirmations.js';
import { bearer, download, Receiver, type TestMerchant } from '../../harness/index.js';
import { Recipient } from '../../harness/recipient.js';
import { pauseDownload } from '../../harness/paused-download.js';
import { startSource } from '../../harness/source.js';
import { MIB } from '../../harness/transfers.js';
import type { Recorder } from './recorder.js';

const GUIDE = Buffer.from('A field guide.\n'.repeat(20));
const DAY = { ttl_seconds: 86_400 };

function follow({ access }: any) {
  const { pathname, search } = new URL(access.url);
  return { path: pathname + search };
}

export async function deliverFiles(recorder: Recorder, shop: TestMerchant) {
  const { id: payment_intent_id, client_secret } = await shop.paidPayment({
    amount: { value: 2000, currency: 'USD' },
  });
  const ready = (fields: object) => shop.readyDelivery(GUIDE, { payment_intent_id, ...fields });

  const spent = await ready({ goods: { ...DAY, max_downloads: 2 }, metadata: { order: 2 } });
  for (let copy = 0; copy < 2; copy++)
    expect((await download(spent.access.url)).bytes).toEqual(GUIDE);
  await shop.ok('POST', `/v1/deliveries/${spent.id}/confirm`);
  const expired = await ready({ goods: { ttl_seconds: 60 } });
  const unused = await ready({ goods: { ...DAY, filename: '指南.txt' } });
  const begun = await ready({ goods: DAY });
  expect((await download(begun.access.url, { headers: { range: 'bytes=0-99' } })).status).toBe(206);
  const encrypted = await ready({
    goods: DAY,
    ...new Recipient().fields({ key_derivation: 'x25519-hkdf-salted' }),
  });
  const access = { path: `/v1/deliveries/${encrypted.id}/access`, headers: bearer(client_secret) };
  recorder.askLater(200, access, follow(unused), follow(encrypted));
  recorder.askLater(206, { ...follow(begun), headers: { range: 'bytes=100-' } });
  recorder.askLater(410, follow(spent), follow(expired), follow(unused));
  recorder.askLater(
    200,
    ...[unused, begun].map(({ id }) => ({
      path: `/v1/deliveries/${id}`,
      headers: bearer(shop.token!),
      ignore: ['receipt', 'delivered_at', 'updated_at', 'again_until'],
    })),
  );

  const lost = await ready({ goods: DAY });
  const reissued = await shop.ok('POST', `/v1/deliveries/${lost.id}/reissue`);
  recorder.askLater(410, follow(lost));
  recorder.askLater(200, follow(reissued));

  const form = multipart(
    digitalReport(payment_intent_id),
    new File([GUIDE], 'proof.txt', { type: 'text/plain' }),
  );
  expect((await sendReport(recorder.gateway, shop.token, form)).status).toBe(200);
}

/** A file too large for the network's buffers, so that its download can break off. It is deleted after the refund. */
export async function deliverFromSource(recorder: Recorder, shop: TestMerchant) {
  const file = Buffer.alloc(48 * MIB);
  const source = await startSource((response, nth) =>
    nth === 1 ? response.writeHead(503).end() : response.end(file),
  );
  const goods = { source_url: source.url };
  const ready = await shop.readyDelivery(file, { goods });
  const { id, payment_intent_id, access } = ready;
  (await pauseDownload(access.url, 16 * MIB)).drop();
  await recorder.waitFor('DownloadAbandoned');
  const mismatched = await shop.createDelivery(Buffer.from('Another edition'), {
    goods,
    payment_intent_id,
  });
  await shop.waitForStatus(mismatched.id, 'failed');
  await shop.ok('POST', '/v1/refunds', {
    payment_intent_id,
    amount: { value: 200, currency: 'CNY' },
    reason: 'The download broke off',
    revoke: { targets: [{ type: 'delivery', id }] },
  });
  await recorder.waitFor('RevocationCompleted');
  await shop.ok('DELETE', `/v1/goods/${ready.goods.checksum}`);
  await recorder.waitFor('GoodsPurged');
  recorder.askLater(410, follow({ access }));
}

/** So many deliveries that only the read model knows them all, and a job has to revoke them. */
export async function refundManyDeliveries(shop: TestMerchant) {
  const request = await shop.deliveryRequest(GUIDE);
  for (let count = 0; count < 10; count++) await shop.ok('POST', '/v1/deliveries', request);
  const { id } = await shop.ok('POST', '/v1/refunds', {
    payment_intent_id: request.payment_intent_id,
  });
  await shop.receiver.waitFor('revocation.succeeded', id.replace('re_', 'rev_'));
}

export async function deliverByCallback(recorder: Recorder, shop: TestMerchant) {
  const handler = await Receiver.start();
  handler.answer = ({ path }, response) =>
    path === '/down'
      ? response.writeHead(503).end()
      : response.end(JSON.stringify({ access_url: 'https://shop.example/library' }));
  const { id: payment_intent_id } = await shop.paidPayment();
  const create = (path: string) =>
    shop.createDelivery(GUIDE, {
      payment_intent_id,
      type: 'callback',
      callback_url: handler.url + path,
      goods: DAY,
    });
  await shop.waitForStatus((await create('/up')).id, 'delivered');
  const { id } = await create('/down');
  await expect.poll(() => handler.about(id)).not.toEqual([]);
  await shop.ok('POST', `/v1/deliveries/${id}/revoke`, { reason: 'Sold by mistake' });
}

export async function deliverLicences(recorder: Recorder, shop: TestMerchant) {
  const handler = await Receiver.start();
  let isSoldOut = true;
  handler.answer = ({ event: { item } }, response) => {
    if (item.product_id === 300) return response.end('KEY-1\nKEY-2');
    // So many keys are kept in a blob, and not in the event.
    return isSoldOut
      ? response.writeHead(400).end('Sold out')
      : response.end('KEY-3\n'.repeat(800));
  };
  const items = [
    { product_id: 300, variant_id: 45, name: 'Licence', quantity: 2, custom_fields: { seat: 'A' } },
    { product_id: 'pack', name: 'Key pack', quantity: 1 },
  ];
  for (const { product_id, variant_id } of items)
    await shop.ok('PUT', '/v1/stock', { product_id, variant_id, quantity: 9 });
  const { id: service_id } = await shop.ok('POST', '/v1/services', {
    name: 'Licences',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    fulfillment: {
      type: 'dynamic',
      goods: { type: 'licence', ...DAY },
      callback_url: handler.url,
      items,
    },
  });
  await shop.ok('PATCH', `/v1/services/${service_id}/activate`);
  const payment = await shop.paidPayment({ service_id });
  const read = async () =>
    (await shop.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`)).data[0];
  await expect.poll(read).toMatchObject({ order_status: 'partially_completed' });
  isSoldOut = false;
  await shop.ok('POST', `/v1/deliveries/${(await read()).id}/retry`, {});
  await expect.poll(read).toMatchObject({ order_status: 'completed' });
  await shop.createPayment({ service_id, expires_in: 86_400 });
  recorder.askLater(200, follow(await read()));
}
