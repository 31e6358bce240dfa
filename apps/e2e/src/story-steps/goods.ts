import { expect } from 'vitest';
import { download, outcome, type TestGateway, type TestMerchant } from '../harness/index.js';
import { Tamper } from '../harness/tamper.js';

/**
 * Causes GoodsDamaged, GoodsRepaired and GoodsDeleted. GoodsChecked follows for any upload once the
 * gateway runs with ITPAY_SCRUB_EVERY_SECONDS below that upload's age.
 */
export async function repairAndDeleteGoods(gateway: TestGateway, shop: TestMerchant) {
  const atlas = Buffer.from('An atlas of tides.\n'.repeat(20));
  const { access, goods } = await shop.readyDelivery(atlas);
  const tamper = new Tamper(gateway);
  await tamper.flipByte(await tamper.copyOf(goods.checksum));
  expect(outcome(await download(access.url))).toBe('503 goods_unavailable');
  await shop.upload(atlas, 'atlas.txt');
  await expect.poll(async () => (await download(access.url)).bytes).toEqual(atlas);

  const { checksum } = await shop.upload(Buffer.from('A draft.'), 'draft.txt');
  await shop.ok('DELETE', `/v1/goods/${checksum}`);
}
