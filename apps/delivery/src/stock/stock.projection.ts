import { type Product, quantityAfter, type StockEvent } from '#libs/domain/fulfillment';
import { existing, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export interface StockLevel extends Scope, Product {
  quantity?: number;
  createdAt: string;
  updatedAt: string;
}

function evolve(level: StockLevel | undefined, event: StockEvent): StockLevel {
  const quantity = quantityAfter(level?.quantity, event);
  if (event.type !== 'StockSet') {
    const updatedAt = event.type === 'StockTaken' ? event.takenAt : event.returnedAt;
    return { ...existing(level), quantity, updatedAt };
  }
  const { productId, variantId, setAt } = event;
  const stamps = { createdAt: level?.createdAt ?? setAt, updatedAt: setAt };
  return { ...scopeOf(event), productId, variantId, quantity, ...stamps };
}

export const STOCK_LEVELS: Projection<StockLevel, StockEvent> = {
  name: 'stock',
  fold: { category: 'stock', evolve },
  indexes: (level) => [{ index: scopeKey(level), score: Date.parse(level.createdAt) }],
};
