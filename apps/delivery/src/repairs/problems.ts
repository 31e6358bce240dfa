import type { Delivery, DeliveryItem, KeyPool } from '#libs/contracts';
import type { Problem } from '#libs/domain/problems';
import { scopeOf } from '#libs/kernel';

/** Only the code is shown: the message may quote the merchant's server, or a buyer's order. */
export function deliveryProblem(delivery: Delivery): Problem | undefined {
  const reason = delivery.replacement || delivery.dismissedAt ? undefined : failureOf(delivery);
  if (!reason) return undefined;
  return {
    kind: 'failed_delivery',
    ...scopeOf(delivery),
    objectId: delivery.id,
    subject: delivery.type,
    reason,
    since: delivery.updatedAt,
  };
}

/** An answer with too few keys is no failure: the merchant may mean one key for all the units. */
export function failedItemsOf({ items }: Delivery): DeliveryItem[] {
  return items.filter(({ status }) => status === 'failed');
}

function failureOf(delivery: Delivery): string | undefined {
  const { status, failure, items } = delivery;
  if (status === 'failed') return failure?.code;
  if (status !== 'delivered' && status !== 'confirmed') return undefined;
  const failed = failedItemsOf(delivery);
  const code = failed[0]?.failure?.code;
  return code && `${code}: ${failed.length} of ${items.length} items`;
}

export function poolProblem(pool: KeyPool | undefined): Problem | undefined {
  if (!pool?.damage || pool.damage.dismissedAt || pool.deletedAt) return undefined;
  return {
    kind: 'damaged_pool',
    ...scopeOf(pool),
    objectId: pool.poolId,
    subject: pool.name,
    reason: 'A file with its keys is damaged or missing.',
    since: pool.damage.foundAt,
  };
}
