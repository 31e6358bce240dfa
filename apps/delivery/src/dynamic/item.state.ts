import type { Deliverables, EventIn, EventOf, OrderItem } from '#libs/contracts';

export const ITEM_STATUSES = ['pending', 'completed', 'failed'] as const;

export interface ItemFailure {
  code: string;
  cause: string;
  sealedMessage?: string;
  sealedExcerpt?: string;
}

export interface Item extends OrderItem {
  /** Counts from 1. */
  number: number;
  status: (typeof ITEM_STATUSES)[number];
  /** Counts from 1; each retry by hand begins another. */
  round: number;
  isCalled: boolean;
  deliverables?: Deliverables;
  /** Until a receipt covers them, nobody is shown the deliverables. */
  isReceipted: boolean;
  /** What an earlier receipt covers, once a retry has added to it. */
  receiptedBefore?: Deliverables;
  /** Set from when it is retried after a shortfall: how many it asks for, and how often it has been answered. */
  topUp?: { missing: number; answers: number };
  failure?: ItemFailure;
}

export function itemsOf({ items }: EventOf<'DeliveryCreated'>): Item[] {
  const fresh = { status: 'pending', round: 1, isCalled: false, isReceipted: false } as const;
  return items.map((item, at) => ({ ...item, ...fresh, number: at + 1 }));
}

/**
 * Names what the handler is asked for. It stays the same after a call that failed, which may have
 * issued keys all the same, and changes after an answer, which the handler would only repeat.
 */
export function requestKeyOf(deliveryId: string, { number, topUp }: Item): string {
  return `${deliveryId}:${number}${topUp ? `:${topUp.answers}` : ''}`;
}

export function callIdOf(deliveryId: string, { number, round }: Item): string {
  return `${deliveryId}_${number}_${round}`;
}

/** The deliverables that may be shown. */
export function receiptedOf(item: Item): Deliverables | undefined {
  return item.isReceipted ? item.deliverables : item.receiptedBefore;
}

/** How many fewer deliverables than its quantity the item has got. */
export function shortfallOf({ quantity }: Item, count: number | undefined): number | undefined {
  return count !== undefined && count < quantity ? quantity - count : undefined;
}

export function evolveItems(items: Item[], event: EventIn<'delivery'>): Item[] {
  const changed = (number: number | undefined, change: (item: Item) => Partial<Item>): Item[] =>
    items.map((item) => (item.number === number ? { ...item, ...change(item) } : item));
  switch (event.type) {
    case 'CallbackRequested':
      return changed(event.item?.item, () => ({ isCalled: true }));
    case 'ItemCompleted':
      return changed(event.item, (item) => ({
        status: 'completed',
        deliverables: event.deliverables,
        isReceipted: receiptedOf(item)?.checksum === event.deliverables?.checksum,
        receiptedBefore: receiptedOf(item),
        topUp: item.topUp && { ...item.topUp, answers: item.topUp.answers + 1 },
      }));
    case 'ItemFailed': {
      const { code, cause, sealedMessage, sealedExcerpt } = event;
      return changed(event.item, ({ deliverables }) => ({
        status: deliverables ? 'completed' : 'failed',
        failure: { code, cause, sealedMessage, sealedExcerpt },
      }));
    }
    case 'ItemRetryRequested':
      return changed(event.item, ({ round, topUp }) => ({
        status: 'pending',
        round: round + 1,
        isCalled: false,
        failure: undefined,
        topUp: event.missing ? { missing: event.missing, answers: topUp?.answers ?? 1 } : undefined,
      }));
    case 'DeliveryDelivered':
      return items.map((item) => ({ ...item, isReceipted: item.status === 'completed' }));
    default:
      return items;
  }
}
