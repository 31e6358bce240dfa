import { List, Map as ImmutableMap } from 'immutable';
import { entryOf, existing, hashJson, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import type { EventIn, Fulfillment, OrderItem } from '../catalogue.js';
import { foldOf } from '../fold.js';
import {
  evolveLayout,
  evolvePool,
  type KeyLayout,
  type KeyPool,
  type KeySegment,
  poolStockId,
  withSegment,
} from './key-pool.state.js';

export type StockEvent = EventIn<'stock'>;
export type Product = Pick<OrderItem, 'productId' | 'variantId' | 'fromPool'>;

/** Units that have left the stock, and the hold that they come out of. */
export interface Taking {
  paymentIntentId: string;
  quantity: number;
}

type SegmentSize = Pick<KeySegment, 'start' | 'size'>;

export interface StockLevel extends Scope, Product {
  /** Undefined for infinite stock. */
  quantity?: number;
  /** Set if the units are a pool's keys. */
  pool?: KeyPool;
  /** What a pool stores. Only the read model's documents have it. */
  segmentSizes?: SegmentSize[];
  createdAt: string;
  updatedAt: string;
}

/** How many of the latest takes and returns `STOCK_FOLD` remembers. */
export const REMEMBERED_MOVES = 500;

/** Its collections are persistent, since they are copied at each event. */
export interface Stock extends StockLevel {
  /** The units that each call has taken; zero once they are returned. */
  takenByCall: ImmutableMap<string, number>;
  /** Oldest first, after the forgotten ones. */
  takings: List<Taking>;
  /** The takes and returns that are remembered, oldest first. */
  moves: List<{ callId: string; at: string; isTaking: boolean }>;
  /** Set once moves have been forgotten. None of them was made later than `until`. */
  forgotten?: { takings: number; until: number };
  /** Set for a pool. */
  layout?: KeyLayout;
}

type Collections = 'takenByCall' | 'takings' | 'moves';
type PackedStock = Omit<Stock, Collections> & {
  [Name in Collections]: ReturnType<Stock[Name]['toArray']>;
};

export function stockId(owner: Scope, { productId, variantId, fromPool }: Product): string {
  if (fromPool) return poolStockId(owner, productId);
  return `${scopeKey(owner)}.${hashJson({ productId, variantId }).slice(0, 32)}`;
}

/** How many units those blocks need of each stock, by the stock's id. Licences have none. */
export function demandsOf(
  owner: Scope,
  blocks: Pick<Fulfillment, 'items'>[],
): Map<string, { name: string; quantity: number }> {
  const demands = new Map<string, { name: string; quantity: number }>();
  for (const item of blocks.flatMap(({ items }) => items)) {
    if (item.license) continue;
    entryOf(demands, stockId(owner, item), () => ({ name: item.name, quantity: 0 })).quantity +=
      item.quantity;
  }
  return demands;
}

/** A product with no stream has infinite stock. The state does not grow with the product's sales. */
export const STOCK_FOLD = foldOf(
  'stock',
  (stock: Stock | undefined, event) => withoutOldestMove(evolve(stock, event)),
  { version: 1, pack, unpack },
);

/** Forgets nothing, and so reads the whole stream. Only for what `STOCK_FOLD` cannot decide. */
export const WHOLE_STOCK_FOLD = foldOf('stock', evolve);

/** The documents of the `stock` read model. */
export const STOCK_LEVEL_FOLD = foldOf('stock', evolveDocument);

/** No move of a call is dated before its order, so a later order has none among the forgotten. */
export function mayHaveForgotten(
  stock: Stock | undefined,
  callId: string,
  orderedAt: number,
): boolean {
  if (!stock?.forgotten || stock.takenByCall.has(callId)) return false;
  return orderedAt <= stock.forgotten.until;
}

export function takingOf(event: StockEvent): Taking | undefined {
  switch (event.type) {
    case 'StockTaken':
      return { paymentIntentId: event.paymentIntentId, quantity: event.quantity };
    case 'PoolKeysSold':
      return { paymentIntentId: event.holdId, quantity: event.positions.length };
    case 'PoolKeyVoided':
      return { paymentIntentId: event.holdId, quantity: 1 };
    default:
      return undefined;
  }
}

function evolve(stock: Stock | undefined, event: StockEvent): Stock {
  const {
    takenByCall = ImmutableMap<string, number>(),
    takings = List<never>(),
    moves = List<never>(),
    forgotten,
  } = stock ?? {};
  const after: Stock = { ...evolveLevel(stock, event), takenByCall, takings, moves, forgotten };
  switch (event.type) {
    case 'StockSet':
      return after;
    case 'StockTaken': {
      const { callId, paymentIntentId, quantity, takenAt: at } = event;
      return {
        ...after,
        takenByCall: takenByCall.set(callId, quantity),
        takings: after.takings.push({ paymentIntentId, quantity }),
        moves: after.moves.push({ callId, at, isTaking: true }),
      };
    }
    case 'StockReturned': {
      const { callId, returnedAt: at } = event;
      return {
        ...after,
        takenByCall: takenByCall.set(callId, 0),
        moves: after.moves.push({ callId, at, isTaking: false }),
      };
    }
    default: {
      after.layout = evolveLayout(stock?.layout, event);
      const taking = takingOf(event);
      if (!taking) return after;
      const move = { callId: '', at: after.updatedAt, isTaking: true };
      return { ...after, takings: after.takings.push(taking), moves: after.moves.push(move) };
    }
  }
}

function withoutOldestMove(stock: Stock): Stock {
  const { takenByCall, takings, moves, forgotten = { takings: 0, until: 0 } } = stock;
  const oldest = moves.first();
  if (!oldest || moves.size <= REMEMBERED_MOVES) return stock;
  return {
    ...stock,
    takenByCall: takenByCall.delete(oldest.callId),
    takings: oldest.isTaking ? takings.shift() : takings,
    moves: moves.shift(),
    forgotten: {
      takings: forgotten.takings + Number(oldest.isTaking),
      until: Math.max(forgotten.until, Date.parse(oldest.at)),
    },
  };
}

function pack({ takenByCall, takings, moves, ...rest }: Stock): PackedStock {
  return {
    ...rest,
    takenByCall: takenByCall.toArray(),
    takings: takings.toArray(),
    moves: moves.toArray(),
  };
}

function unpack({ takenByCall, takings, moves, ...rest }: PackedStock): Stock {
  return {
    ...rest,
    takenByCall: ImmutableMap(takenByCall),
    takings: List(takings),
    moves: List(moves),
  };
}

function evolveDocument(document: StockLevel | undefined, event: StockEvent): StockLevel {
  const level = evolveLevel(document, event);
  return level.pool
    ? { ...level, segmentSizes: sizesAfter(document?.segmentSizes ?? [], event) }
    : level;
}

function sizesAfter(sizes: SegmentSize[], event: StockEvent): SegmentSize[] {
  if (event.type !== 'PoolKeysAdded') return sizes;
  const { start, size } = existing(event.segment);
  return withSegment(sizes, { start, size });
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
    default: {
      const pool = evolvePool(level?.pool, event);
      const { poolId: productId, available: quantity, createdAt, updatedAt } = pool;
      return { ...scopeOf(pool), productId, fromPool: true, quantity, pool, createdAt, updatedAt };
    }
  }
}

function adjusted(level: StockLevel, change: number, updatedAt: string): StockLevel {
  const quantity = level.quantity === undefined ? undefined : level.quantity + change;
  return { ...level, quantity, updatedAt };
}
