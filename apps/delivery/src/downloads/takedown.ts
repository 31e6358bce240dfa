import { type Delivery, takenDown } from '#libs/contracts';
import type { GoodsDirectory } from '#libs/domain/goods';

/** Also for an encrypted payload, which was made from the same file. */
export async function isTakenDown(goods: GoodsDirectory, delivery: Delivery): Promise<boolean> {
  return delivery.link !== undefined && goods.isTakenDown(delivery);
}

export async function assertNotTakenDown(goods: GoodsDirectory, delivery: Delivery): Promise<void> {
  if (await isTakenDown(goods, delivery)) throw takenDown('file');
}
