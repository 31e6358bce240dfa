import type { DamageKind, Goods, GoodsEvent, Preparation, PreparationEvent } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import { DAMAGE_WORDING } from './damage.js';

/** Does nothing if the damage is known, or the copy was replaced or purged since it was read. */
export function markDamaged(
  goods: Goods | undefined,
  blobKey: string,
  problem: DamageKind,
  now: number,
): GoodsEvent[] {
  if (goods?.copy?.blobKey !== blobKey || goods.damage) return [];
  return [{ type: 'GoodsDamaged', blobKey, problem, foundAt: timestamp(now) }];
}

/** The payload's key was never kept, so it cannot be made again and the delivery fails. */
export function markPayloadLost(
  preparation: Preparation | undefined,
  problem: DamageKind,
  now: number,
): PreparationEvent[] {
  if (!preparation?.payload) return [];
  const { deliveryId } = preparation;
  const message = `The encrypted file ${DAMAGE_WORDING[problem]} in storage, and cannot be made again with the same key. Create a new delivery for this payment.`;
  const failedAt = timestamp(now);
  return [{ type: 'PreparationFailed', deliveryId, code: 'goods_damaged', message, failedAt }];
}
