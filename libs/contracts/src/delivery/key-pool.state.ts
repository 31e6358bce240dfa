import { existing, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import type { EventIn, EventOf } from '../catalogue.js';

/** A pool's stream is a `stock` stream, so that pending payments hold its keys as they do any stock. */
export type PoolEvent = Extract<
  EventIn<'stock'>,
  { type: `Pool${string}` | 'ProblemDismissed' | 'MailRequested' | 'WebhookRaised' }
>;
export type KeySegment = NonNullable<EventOf<'PoolKeysAdded'>['segment']>;

/** `added` is always the sum of `available`, `sold` and `voided`. */
export interface KeyPool extends Scope {
  poolId: string;
  /** Empty, since its webhooks are about the account. */
  serviceId: string;
  name: string;
  lowStockThreshold: number;
  secretKeyId: string;
  added: number;
  /** With those that pending payments hold. */
  available: number;
  sold: number;
  voided: number;
  webhookCount: number;
  createdAt: string;
  updatedAt: string;
  deletedAt?: string;
  /** Set until the repair. No sale starts meanwhile, so few deliveries can wait. */
  damage?: { foundAt: string; deliveryIds: string[]; dismissedAt?: string };
}

/** Where a pool's keys are stored, and which are next. It does not grow with imports or sales. */
export interface KeyLayout {
  /** In the order of their positions. */
  segments: KeySegment[];
  /** Every key before this position is sold or voided. */
  cursor: number;
  /** The voided positions that the cursor has yet to pass, ascending. */
  skipped: number[];
}

const NO_KEYS: KeyLayout = { segments: [], cursor: 0, skipped: [] };

/** No product's stock has such an id, so `PUT /v1/stock` cannot reach a pool. */
export function poolStockId(owner: Scope, poolId: string): string {
  return `${scopeKey(owner)}.${poolId}`;
}

export function isPoolStock(stockId: string): boolean {
  return stockId.includes('.pool_');
}

export function evolvePool(before: KeyPool | undefined, event: PoolEvent): KeyPool {
  if (event.type === 'PoolCreated') {
    const { poolId, name, lowStockThreshold, secretKeyId, createdAt } = event;
    const counts = { added: 0, available: 0, sold: 0, voided: 0, webhookCount: 0 };
    const terms = { poolId, serviceId: '', name, lowStockThreshold, secretKeyId };
    return { ...scopeOf(event), ...terms, ...counts, createdAt, updatedAt: createdAt };
  }
  const pool = existing(before);
  const counted = (sold: number, voided: number, updatedAt: string, added = 0): KeyPool => ({
    ...pool,
    added: pool.added + added,
    available: pool.available + added - sold - voided,
    sold: pool.sold + sold,
    voided: pool.voided + voided,
    updatedAt,
  });
  switch (event.type) {
    case 'PoolUpdated': {
      const { name, lowStockThreshold, updatedAt } = event;
      return { ...pool, name, lowStockThreshold, updatedAt };
    }
    case 'PoolKeysAdded':
      return counted(0, 0, event.addedAt, event.added);
    case 'PoolKeysSold':
      return event.replaces === undefined
        ? counted(event.positions.length, 0, event.soldAt)
        : counted(0, 1, event.soldAt);
    case 'PoolKeyVoided':
      return counted(0, 1, event.voidedAt);
    case 'PoolDeleted':
      return { ...counted(0, pool.available, event.deletedAt), deletedAt: event.deletedAt };
    case 'PoolDamaged':
      return {
        ...pool,
        damage: { foundAt: event.foundAt, deliveryIds: [] },
        updatedAt: event.foundAt,
      };
    case 'PoolDeliveryDelayed': {
      const damage = existing(pool.damage);
      return {
        ...pool,
        damage: { ...damage, deliveryIds: [...damage.deliveryIds, event.deliveryId] },
      };
    }
    case 'ProblemDismissed':
      return { ...pool, damage: { ...existing(pool.damage), dismissedAt: event.dismissedAt } };
    case 'PoolRepaired':
      return { ...pool, damage: undefined, updatedAt: event.repairedAt };
    case 'WebhookRaised':
      return { ...pool, webhookCount: event.sequence };
    case 'PoolRanLow':
    case 'PoolRanOut':
    case 'PoolExported':
    case 'MailRequested':
      return pool;
  }
}

export function evolveLayout(layout: KeyLayout | undefined = NO_KEYS, event: PoolEvent): KeyLayout {
  switch (event.type) {
    case 'PoolKeysAdded':
      return { ...layout, segments: withSegment(layout.segments, existing(event.segment)) };
    case 'PoolKeysSold': {
      const cursor = existing(event.positions.at(-1)) + 1;
      return { ...layout, cursor, skipped: layout.skipped.filter((at) => at >= cursor) };
    }
    case 'PoolKeyVoided':
      return { ...layout, skipped: [...layout.skipped, event.position].sort((a, b) => a - b) };
    default:
      return layout;
  }
}

export function withSegment<Segment extends { start: number }>(
  segments: Segment[],
  segment: Segment,
): Segment[] {
  return [...segments.filter(({ start }) => start < segment.start), segment];
}
