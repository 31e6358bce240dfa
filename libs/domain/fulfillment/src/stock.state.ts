import { List, Map as ImmutableMap } from 'immutable';
import type { EventIn, Fold, OrderItem } from '#libs/contracts';
import { entryOf, existing, hashJson, type Scope, scopeKey } from '#libs/kernel';

export type StockEvent = EventIn<'stock'>;
export type Product = Pick<OrderItem, 'productId' | 'variantId'>;

/** Persistent collections, since they grow with each sale and a plain copy for each event would not do. */
export interface Stock {
  /** Undefined for infinite stock. */
  quantity: number | undefined;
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

export function quantityAfter(quantity: number | undefined, event: StockEvent): number | undefined {
  if (event.type === 'StockSet') return event.quantity;
  if (quantity === undefined) return undefined;
  return quantity + (event.type === 'StockTaken' ? -event.quantity : event.quantity);
}

function evolve(stock: Stock | undefined, event: StockEvent): Stock {
  const quantity = quantityAfter(stock?.quantity, event);
  if (event.type === 'StockSet') {
    return { takenByCall: ImmutableMap(), takings: List(), ...stock, quantity };
  }
  const { takenByCall, takings } = existing(stock);
  const isTaken = event.type === 'StockTaken';
  return {
    quantity,
    takenByCall: takenByCall.set(event.callId, isTaken ? event.quantity : 0),
    takings: isTaken
      ? takings.push({ paymentIntentId: event.paymentIntentId, quantity: event.quantity })
      : takings,
  };
}

/** A product with no stream has infinite stock. */
export const STOCK: Fold<Stock, StockEvent> = { category: 'stock', evolve };
