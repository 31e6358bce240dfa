import { newImage, png } from '../../harness/images.js';
import type { TestMerchant } from '../../harness/index.js';
import type { Recorder } from './recorder.js';

export async function decorateShop(recorder: Recorder, shop: TestMerchant) {
  const logo = await newImage(shop);
  await shop.ok('PUT', '/v1/merchant/shop', { logo_id: logo.id });
  const mistake = await newImage(shop, png(5, 5));
  await shop.ok('DELETE', `/v1/images/${mistake.id}`);
  await recorder.waitFor('ImagePurged');
}

/** Naming the logo again, when it is no longer new, has it kept. */
export async function describeShop(shop: TestMerchant) {
  const { logo_id } = await shop.ok('GET', '/v1/merchant/shop');
  await shop.ok('PUT', '/v1/merchant/shop', { description: 'Field guides and maps.', logo_id });
}
