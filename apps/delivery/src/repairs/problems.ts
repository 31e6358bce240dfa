import type { Delivery, KeyPool } from '#libs/contracts';
import type { OwnedProblem } from '#libs/domain/problems';
import { existing, scopeOf } from '#libs/kernel';

/** Only the code is shown: the message may quote the merchant's server, or a buyer's order. */
export function deliveryProblem(delivery: Delivery): OwnedProblem | undefined {
  const { status, replacement, dismissedAt } = delivery;
  if (status !== 'failed' || replacement || dismissedAt) return undefined;
  return {
    kind: 'failed_delivery',
    ...scopeOf(delivery),
    objectId: delivery.id,
    subject: delivery.type,
    reason: existing(delivery.failure).code,
    since: delivery.updatedAt,
  };
}

export function poolProblem(pool: KeyPool | undefined): OwnedProblem | undefined {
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

/** The merchant has made the buyer another delivery since, so a retry would deliver twice. */
export function isSuperseded(failed: Delivery, ofPayment: Delivery[]): boolean {
  return ofPayment.some(
    (other) =>
      other.createdAt >= failed.createdAt &&
      other.id !== failed.id &&
      !other.replacement &&
      other.status !== 'failed' &&
      other.status !== 'revoked' &&
      // A bundle's other blocks, and a new edition, are other goods.
      other.block === undefined &&
      other.editionId === undefined,
  );
}
