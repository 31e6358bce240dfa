import { STOCK_LEVEL_FOLD, type StockEvent, type StockLevel } from '#libs/contracts';
import { sizeEntries } from '#libs/domain/quota';
import { withProblems } from '#libs/domain/problems';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { poolProblem } from '../repairs/problems.js';

export function poolIndex(owner: Scope): string {
  return `${scopeKey(owner)}:pools`;
}

/** Every merchant's, for the scrub and the operator's metrics. */
export const ALL_POOLS_INDEX = 'pools';
export const DAMAGED_POOLS_INDEX = 'pools:damaged';

function indexesOf(level: StockLevel): string[] {
  const { pool } = level;
  if (!pool) return [scopeKey(level)];
  if (pool.deletedAt) return [];
  return [poolIndex(pool), ALL_POOLS_INDEX, ...(pool.damage ? [DAMAGED_POOLS_INDEX] : [])];
}

function storedBytesOf({ pool, segmentSizes = [] }: StockLevel): number {
  return pool?.deletedAt ? 0 : segmentSizes.reduce((total, { size }) => total + size, 0);
}

export function repairDueAt({ pool }: StockLevel): number | undefined {
  return pool?.damage && !pool.deletedAt ? Date.parse(pool.damage.foundAt) : undefined;
}

const LEVELS: Projection<StockLevel, StockEvent> = {
  name: 'stock',
  fold: STOCK_LEVEL_FOLD,
  indexes: (level) => [
    ...indexesOf(level).map((index) => ({ index, score: Date.parse(level.createdAt) })),
    ...sizeEntries(scopeKey(level), 'key_pools', storedBytesOf(level)),
  ],
  timer: { lane: scopeKey, dueAt: repairDueAt },
};
export const STOCK_LEVELS: Projection<StockLevel, StockEvent> = withProblems(LEVELS, {
  kinds: ['damaged_pool'],
  of: ({ pool }) => poolProblem(pool),
});
