import { expect } from 'vitest';
import { bearer, type Studio } from '../compatibility/record/studio.js';
import { damageGoodsOf, flipByte } from '../harness/damage-stored.js';
import { download, outcome, Receiver, type TestMerchant } from '../harness/index.js';

const DAY = { ttl_seconds: 86_400 };

/** Causes `GoodsShown`, and leaves an item with a shortfall. */
export async function showTooFewKeys(studio: Studio, shop: TestMerchant) {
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
  studio.askLater(200, { path: `/v1/deliveries/${id}/access`, headers: bearer(client_secret) });
}

/** Causes `LinkSuspended` and `LinkResumed`. */
export async function waitForRepair(studio: Studio, shop: TestMerchant) {
  const file = Buffer.from('A map of the marshes.\n');
  const { id, access } = await shop.readyDelivery(file, { goods: DAY });
  await damageGoodsOf(studio.gateway, id, flipByte(0));
  expect(outcome(await download(access.url))).toBe('503 goods_unavailable');
  await shop.upload(file);
  expect((await download(access.url)).bytes).toEqual(file);
}
