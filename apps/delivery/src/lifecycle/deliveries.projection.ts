import {
  type Delivery,
  DELIVERY_DOCUMENT_FOLD,
  type DeliveryEvent,
  isBeingPrepared,
} from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';
import { dueAt } from './lifecycle.decider.js';

export function deliveryIndex(owner: Scope, paymentId = '*', status = '*'): string {
  return `${scopeKey(owner)}:${paymentId}:${status}`;
}

/** Every merchant's, for the operator's metrics. */
export function waitingIndex(status: string): string {
  return `waiting:${status}`;
}

function indexes(delivery: Delivery): IndexEntry[] {
  const score = Date.parse(delivery.createdAt);
  const own = [undefined, delivery.paymentId].flatMap((paymentId) =>
    [undefined, delivery.status].map((status) => ({
      index: deliveryIndex(delivery, paymentId, status),
      score,
    })),
  );
  if (!isBeingPrepared(delivery)) return own;
  const index = waitingIndex(delivery.status === 'pending' ? 'pending' : 'preparing');
  return [...own, { index, score: Date.parse(delivery.updatedAt) }];
}

export const DELIVERIES: Projection<Delivery, DeliveryEvent> = {
  name: 'deliveries',
  fold: DELIVERY_DOCUMENT_FOLD,
  indexes,
  timer: { lane: scopeKey, dueAt },
};
