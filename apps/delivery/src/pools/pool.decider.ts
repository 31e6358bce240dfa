import type { FieldsOf, KeyLayout, KeyPool, KeySegment, PoolEvent } from '#libs/contracts';
import { notFound, Refusal, timestamp } from '#libs/kernel';
import { MAX_IMPORT_KEYS, MAX_POOL_KEYS, MAX_SKIPPED_KEYS } from './limits.js';

export interface Pool extends KeyPool, KeyLayout {}

export type PoolChanges = Partial<Pick<KeyPool, 'name' | 'lowStockThreshold'>>;
export type Claim = Omit<FieldsOf<'PoolKeysSold'>, 'holdId' | 'positions' | 'soldAt'> & {
  quantity: number;
};

export function assertNotDeleted({ deletedAt, poolId }: KeyPool): void {
  if (deletedAt) throw notFound('key pool', poolId);
}

export function update(pool: Pool, changes: PoolChanges, now: number): PoolEvent[] {
  assertNotDeleted(pool);
  const { name = pool.name, lowStockThreshold = pool.lowStockThreshold } = changes;
  if (name === pool.name && lowStockThreshold === pool.lowStockThreshold) return [];
  return [{ type: 'PoolUpdated', name, lowStockThreshold, updatedAt: timestamp(now) }];
}

export function assertRoomFor({ added }: KeyPool, count: number): void {
  if (added + count <= MAX_POOL_KEYS) return;
  const message = `A pool takes ${MAX_POOL_KEYS} keys over its life, and this one has had ${added}. Create another pool.`;
  throw new Refusal('limit_reached', message);
}

/**
 * The last segments, which so many new keys are to be merged with. What stays is over twice the size
 * of what follows it, so there are few segments and a key is seldom copied.
 */
export function segmentsToMerge({ segments }: KeyLayout, count: number): KeySegment[] {
  const merged: KeySegment[] = [];
  let size = count;
  for (const segment of segments.toReversed()) {
    if (segment.count > 2 * size || segment.count + size > MAX_IMPORT_KEYS) break;
    merged.unshift(segment);
    size += segment.count;
  }
  return merged;
}

/** Nothing, if other keys have been added since the pool had `checkedAgainst`. */
export function addKeys(
  pool: Pool,
  checkedAgainst: number,
  keys: Omit<FieldsOf<'PoolKeysAdded'>, 'addedAt'>,
  now: number,
): PoolEvent[] {
  assertNotDeleted(pool);
  if (pool.added !== checkedAgainst) return [];
  return [{ type: 'PoolKeysAdded', ...keys, addedAt: timestamp(now) }];
}

/** The oldest keys go first. Nothing, if there are too few. */
export function sell(
  pool: Pool,
  { quantity, ...claim }: Claim,
  holdId: string,
  now: number,
): PoolEvent[] {
  if (pool.available < quantity) return [];
  const skipped = new Set(pool.skipped);
  const positions: number[] = [];
  for (let at = pool.cursor; positions.length < quantity; at++) {
    if (!skipped.has(at)) positions.push(at);
  }
  return [
    { type: 'PoolKeysSold', ...claim, holdId, positions, soldAt: timestamp(now) },
    ...warnings(pool, quantity),
  ];
}

export function isAvailable({ cursor, skipped }: KeyLayout, position: number): boolean {
  return position >= cursor && !skipped.includes(position);
}

/** Nothing, if the key is sold or voided. */
export function voidKey(pool: Pool, position: number, holdId: string, now: number): PoolEvent[] {
  assertNotDeleted(pool);
  if (!isAvailable(pool, position)) return [];
  if (pool.skipped.length >= MAX_SKIPPED_KEYS) {
    const message = `A pool can have ${MAX_SKIPPED_KEYS} voided keys among its unsold ones. Export it, and import the good keys into a new pool.`;
    throw new Refusal('limit_reached', message);
  }
  return [
    { type: 'PoolKeyVoided', position, holdId, voidedAt: timestamp(now) },
    ...warnings(pool, 1),
  ];
}

export function recordExport(pool: Pool, now: number): PoolEvent[] {
  assertNotDeleted(pool);
  return [{ type: 'PoolExported', count: pool.available, exportedAt: timestamp(now) }];
}

/** `reserved` keys are known to be held for no payment. Any others may be. */
export function deletePool(pool: Pool, reserved: number, now: number): PoolEvent[] {
  assertNotDeleted(pool);
  if (pool.available > reserved) {
    throw new Refusal('invalid_state', 'Keys have just been added to this pool. Look at it again.');
  }
  return [{ type: 'PoolDeleted', deletedAt: timestamp(now) }];
}

function warnings({ available, lowStockThreshold }: KeyPool, taken: number): PoolEvent[] {
  const left = available - taken;
  const events: PoolEvent[] = [];
  if (available >= lowStockThreshold && left < lowStockThreshold)
    events.push({ type: 'PoolRanLow' });
  if (left === 0) events.push({ type: 'PoolRanOut' });
  return events;
}
