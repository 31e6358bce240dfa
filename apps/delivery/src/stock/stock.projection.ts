import { STOCK_LEVEL_FOLD, type StockEvent, type StockLevel } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export function poolIndex(owner: Scope): string {
  return `${scopeKey(owner)}:pools`;
}

export const STOCK_LEVELS: Projection<StockLevel, StockEvent> = {
  name: 'stock',
  fold: STOCK_LEVEL_FOLD,
  indexes: (level) => {
    if (level.pool?.deletedAt) return [];
    const index = level.pool ? poolIndex(level) : scopeKey(level);
    return [{ index, score: Date.parse(level.createdAt) }];
  },
};
