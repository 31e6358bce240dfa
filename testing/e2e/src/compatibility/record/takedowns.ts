import { newImage } from '../../harness/images.js';
import type { Api, TestMerchant } from '../../harness/index.js';

/** Leaves one file taken down. */
export async function takeDownAndRestore(admin: Api, shop: TestMerchant) {
  const upload = async (text: string) =>
    `goods/${(await shop.upload(Buffer.from(text), 'disputed.txt')).checksum}`;
  const base = `/v1/admin/merchants/${shop.account.id}`;
  const reason = { reason: 'A complaint about the copyright' };
  await shop.ok('POST', '/v1/services', {
    id: shop.serviceId,
    cover_id: (await newImage(shop)).id,
  });
  for (const thing of [`services/${shop.serviceId}`, await upload('Disputed')]) {
    await admin.ok('POST', `${base}/${thing}/take-down`, reason);
    await admin.ok('POST', `${base}/${thing}/restore`);
  }
  await admin.ok('POST', `${base}/${await upload('Barred')}/take-down`, reason);
}
