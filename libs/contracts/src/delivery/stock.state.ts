import { List, Map as ImmutableMap } from 'immutable';
import { entryOf, existing, hashJson, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import type { EventIn, OrderItem } from '../catalogue.js';
import { foldOf } from '../fold.js';

export type StockEvent = EventIn<'stock'>;
export type Product = Pick<OrderItem, 'productId' | 'variantId'>;

export interface StockLevel extends Scope, Product {
  /** Undefined for infinite stock. */
  quantity?: number;
  createdAt: string;
  updatedAt: string;
}

/** Its collections are persistent, since they grow with each sale and are copied at each event. */
export interface Stock extends StockLevel {
  /** The units that each call has taken; zero once they are returned. */
  takenByCall: ImmutableMap<string, number>;
  /** Oldest first. */
  takings: List<{ paymentIntentId: string; quantity: number }>;
}

export function stockId(owner: Scope, { productId, variantId }: Product): string {
  return `${scopeKey(owner)}.${hashJson({ productId, variantId }).slice(0, 32)}`;
}

/** How many units those items need of each stock, by the stock's id. */
export function demandsOf(
  owner: Scope,
  items: OrderItem[] = [],
): Map<string, { name: string; quantity: number }> {
  const demands = new Map<string, { name: string; quantity: number }>();
  for (const item of items) {
    entryOf(demands, stockId(owner, item), () => ({ name: item.name, quantity: 0 })).quantity +=
      item.quantity;
  }
  return demands;
}

/** A product with no stream has infinite stock. */
export const STOCK_FOLD = foldOf('stock', evolve);

/** The documents of the `stock` read model. */
export const STOCK_LEVEL_FOLD = foldOf('stock', evolveLevel);

function evolve(stock: Stock | undefined, event: StockEvent): Stock {
  const { takenByCall = ImmutableMap<string, number>(), takings = List<never>() } = stock ?? {};
  const after: Stock = { ...evolveLevel(stock, event), takenByCall, takings };
  switch (event.type) {
    case 'StockSet':
      return after;
    case 'StockTaken': {
      const { callId, paymentIntentId, quantity } = event;
      return {
        ...after,
        takenByCall: takenByCall.set(callId, quantity),
        takings: after.takings.push({ paymentIntentId, quantity }),
      };
    }
    case 'StockReturned':
      return { ...after, takenByCall: takenByCall.set(event.callId, 0) };
  }
}

function evolveLevel(level: StockLevel | undefined, event: StockEvent): StockLevel {
  switch (event.type) {
    case 'StockSet': {
      const { productId, variantId, quantity, setAt } = event;
      const stamps = { createdAt: level?.createdAt ?? setAt, updatedAt: setAt };
      return { ...scopeOf(event), productId, variantId, quantity, ...stamps };
    }
    case 'StockTaken':
      return adjusted(existing(level), -event.quantity, event.takenAt);
    case 'StockReturned':
      return adjusted(existing(level), event.quantity, event.returnedAt);
  }
}

function adjusted(level: StockLevel, change: number, updatedAt: string): StockLevel {
  const quantity = level.quantity === undefined ? undefined : level.quantity + change;
  return { ...level, quantity, updatedAt };
}
