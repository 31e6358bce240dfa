import type { Deliverables, EventIn, EventOf, OrderItem } from '../catalogue.js';

export const ITEM_STATUSES = ['pending', 'completed', 'failed'] as const;

export interface ItemFailure {
  code: string;
  cause: string;
  sealedMessage?: string;
  sealedExcerpt?: string;
}

export interface DeliveryItem extends OrderItem {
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
  /** Where among the deliverables a new key stands for a bad one. */
  replaced?: EventOf<'ItemCompleted'>['replaced'];
  failure?: ItemFailure;
}

export function itemsOf({ items }: EventOf<'DeliveryCreated'>): DeliveryItem[] {
  const fresh = { status: 'pending', round: 1, isCalled: false, isReceipted: false } as const;
  return items.map((item, at) => ({ ...item, ...fresh, number: at + 1 }));
}

/** The deliverables that may be shown. */
export function receiptedDeliverables(item: DeliveryItem): Deliverables | undefined {
  return item.isReceipted ? item.deliverables : item.receiptedBefore;
}

export function evolveItems(items: DeliveryItem[], event: EventIn<'delivery'>): DeliveryItem[] {
  const changed = (
    number: number | undefined,
    change: (item: DeliveryItem) => Partial<DeliveryItem>,
  ): DeliveryItem[] =>
    items.map((item) => (item.number === number ? { ...item, ...change(item) } : item));
  switch (event.type) {
    case 'CallbackRequested':
      return changed(event.item?.item, () => ({ isCalled: true }));
    case 'ItemCompleted':
      return changed(event.item, (item) => ({
        status: 'completed',
        deliverables: event.deliverables,
        ...(event.replaced && { replaced: event.replaced }),
        isReceipted: receiptedDeliverables(item)?.checksum === event.deliverables?.checksum,
        receiptedBefore: receiptedDeliverables(item),
        topUp: event.earlierAnswers
          ? { missing: 0, answers: event.earlierAnswers }
          : item.topUp && { ...item.topUp, answers: item.topUp.answers + 1 },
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
    case 'RecipientErased':
      return items.map(({ customFields, failure, ...item }) => ({
        ...item,
        failure: failure && { code: failure.code, cause: failure.cause },
      }));
    default:
      return items;
  }
}
