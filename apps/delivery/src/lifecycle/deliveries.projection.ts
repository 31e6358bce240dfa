import {
  DELIVERIES_READ_MODEL,
  type Delivery,
  type DeliveryEvent,
  goodsUsesOf,
  isBeingPrepared,
  isPromised,
  requestedIndex,
} from '#libs/contracts';
import { recipientIndex } from '#libs/domain/buyers';
import { withProblems } from '#libs/domain/problems';
import { DAY_MS, type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';
import { deliveryProblem } from '../repairs/problems.js';
import { dueAt } from './lifecycle.decider.js';

export function deliveryIndex(owner: Scope, status = '*'): string {
  return `${scopeKey(owner)}:*:${status}`;
}

/** Every merchant's, for the operator's metrics. */
export function waitingIndex(status: string): string {
  return `waiting:${status}`;
}

function indexes(delivery: Delivery): IndexEntry[] {
  const { paymentId, status, createdAt, updatedAt } = delivery;
  const names = [deliveryIndex(delivery), deliveryIndex(delivery, status)];
  if (!isPromised(delivery)) names.push(requestedIndex(delivery, paymentId));
  const entries = names.map((index) => ({ index, score: Date.parse(createdAt) }));
  if (!isBeingPrepared(delivery)) return entries;
  const index = waitingIndex(status === 'pending' ? 'pending' : 'preparing');
  return [...entries, { index, score: Date.parse(updatedAt) }];
}

function recipientIndexes(delivery: Delivery): IndexEntry[] {
  const { buyerKeyId, createdAt } = delivery;
  if (buyerKeyId === undefined || isPromised(delivery)) return [];
  return [{ index: recipientIndex(delivery, buyerKeyId), score: Date.parse(createdAt) }];
}

/** The stored indexes of the first version include all of these, under the same names. */
const FIRST_VERSION: Projection<Delivery, DeliveryEvent> = {
  ...DELIVERIES_READ_MODEL,
  version: 1,
  indexes,
  timer: { lane: scopeKey, dueAt },
};

export const DELIVERIES: Projection<Delivery, DeliveryEvent> = withProblems<
  Delivery,
  DeliveryEvent
>(
  {
    ...FIRST_VERSION,
    ...DELIVERIES_READ_MODEL,
    previous: FIRST_VERSION,
    keepFinishedMs: 3 * DAY_MS,
    indexes: (delivery) => [
      ...indexes(delivery),
      ...recipientIndexes(delivery),
      ...goodsUsesOf(delivery),
    ],
  },
  { kinds: ['failed_delivery'], of: deliveryProblem },
);
