import type { PoolEvent } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import type { Pool } from '../pool.decider.js';

/** Nothing, if the damage is known or the pool no longer needs that segment. */
export function markDamaged(pool: Pool, blobKey: string, now: number): PoolEvent[] {
  const isNeeded = !pool.deletedAt && pool.segments.some((one) => one.blobKey === blobKey);
  return isNeeded && !pool.damage ? [{ type: 'PoolDamaged', foundAt: timestamp(now) }] : [];
}

export function delayDelivery({ damage }: Pool, deliveryId: string): PoolEvent[] {
  if (!damage || damage.deliveryIds.includes(deliveryId)) return [];
  return [{ type: 'PoolDeliveryDelayed', deliveryId }];
}

export function markRepaired({ damage }: Pool, now: number): PoolEvent[] {
  if (!damage) return [];
  return [{ type: 'PoolRepaired', deliveryIds: damage.deliveryIds, repairedAt: timestamp(now) }];
}
