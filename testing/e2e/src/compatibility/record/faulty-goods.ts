import { expect } from 'vitest';
import { bearer, download, outcome, Receiver, type TestMerchant } from '../../harness/index.js';
import { Tamper } from '../../harness/tamper.js';
import type { Recorder } from './recorder.js';

const DAY = { ttl_seconds: 86_400 };

/** Causes `GoodsShown`, and leaves an item with a shortfall. */
export async function showTooFewKeys(recorder: Recorder, shop: TestMerchant) {
  const handler = await Receiver.start();
  handler.answer = (_, response) => response.end('KEY-1');
  const { id: payment_intent_id, client_secret } = await shop.paidPayment();
  const { id } = await shop.ok('POST', '/v1/deliveries', {
    payment_intent_id,
    type: 'dynamic',
    goods: { type: 'licence', ...DAY },
    callback_url: handler.url,
    items: [{ product_id: 'seats', name: 'Seat', quantity: 3 }],
  });
  const { access } = await shop.waitForStatus(id, 'delivered');
  expect((await download(access.url)).bytes.toString()).toBe('KEY-1\n');
  recorder.askLater(200, { path: `/v1/deliveries/${id}/access`, headers: bearer(client_secret) });
}

/** A link waits while its file is damaged, and works once that is repaired. Another file is deleted. */
export async function repairAndDeleteGoods({ gateway }: Recorder, shop: TestMerchant) {
  const atlas = Buffer.from('An atlas of tides.\n'.repeat(20));
  const { access, goods } = await shop.readyDelivery(atlas, { goods: DAY });
  const tamper = new Tamper(gateway);
  await tamper.flipByte(await tamper.copyOf(goods.checksum));
  expect(outcome(await download(access.url))).toBe('503 goods_unavailable');
  await shop.upload(atlas, 'atlas.txt');
  expect((await download(access.url)).bytes).toEqual(atlas);

  const { checksum } = await shop.upload(Buffer.from('A draft.'), 'draft.txt');
  await shop.ok('DELETE', `/v1/goods/${checksum}`);
}
