import { STOCK_LEVEL_FOLD, type StockEvent, type StockLevel } from '#libs/contracts';
import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export const STOCK_LEVELS: Projection<StockLevel, StockEvent> = {
  name: 'stock',
  fold: STOCK_LEVEL_FOLD,
  indexes: (level) => [{ index: scopeKey(level), score: Date.parse(level.createdAt) }],
};
