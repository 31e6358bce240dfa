import {
  type Deliverables,
  type Delivery,
  DELIVERY_FOLD,
  type DeliveryEvent,
  type DeliveryItem,
  type FieldsOf,
  type ItemFailure,
  type LinkSeed,
  type Receipt,
} from '#libs/contracts';
import { deadline, existing, notFound, Refusal, scopeOf, sha256Hex, timestamp } from '#libs/kernel';
import { delivered, fail, startPreparing } from '../lifecycle/lifecycle.decider.js';
import { refusalFor } from '../lifecycle/refusals.js';
import { callIdOf, requestKeyOf, shortfallOf } from './item-rules.js';

const MAX_ROUNDS = 50;

export interface Settlement {
  link: Omit<LinkSeed, 'expiresAt'>;
  issueReceipt: (checksum: string) => Receipt;
  now: number;
}

export type ItemOutcome = { deliverables: Deliverables } | ItemFailure;

function isOver({ status, replacement }: Delivery): boolean {
  return status === 'revoked' || status === 'expired' || replacement !== undefined;
}

/** The item that waits for this call. An earlier round's call finds none. */
export function itemAwaiting(delivery: Delivery, callId: string): DeliveryItem | undefined {
  if (isOver(delivery)) return undefined;
  return delivery.items.find(
    (item) => item.status === 'pending' && callIdOf(delivery.id, item) === callId,
  );
}

export function callFor(
  delivery: Delivery,
  callId: string,
  call: Pick<FieldsOf<'CallbackRequested'>, 'sealedBody'>,
  now: number,
): DeliveryEvent[] {
  const item = itemAwaiting(delivery, callId);
  if (!item || item.isCalled) return [];
  const deliveryId = delivery.id;
  const idempotencyKey = sha256Hex(requestKeyOf(delivery, item));
  return [
    ...startPreparing(delivery, now),
    {
      type: 'CallbackRequested',
      ...scopeOf(delivery),
      ...call,
      deliveryId,
      sealedUrl: existing(delivery.sealedCallbackUrl),
      item: { item: item.number, callId, idempotencyKey },
    },
  ];
}

export function settleItem(
  delivery: Delivery,
  callId: string,
  outcome: ItemOutcome,
  settlement: Settlement,
): DeliveryEvent[] {
  const item = itemAwaiting(delivery, callId)?.number;
  if (item === undefined) return [];
  const at = timestamp(settlement.now);
  const event: DeliveryEvent =
    'deliverables' in outcome
      ? { type: 'ItemCompleted', item, ...outcome, completedAt: at }
      : { type: 'ItemFailed', item, ...outcome, failedAt: at };
  return [event, ...settleOrder(DELIVERY_FOLD.evolve(delivery, event), settlement)];
}

/** Once no item waits, one receipt covers all that have been completed so far. */
export function settleOrder(
  delivery: Delivery,
  { link, issueReceipt, now }: Settlement,
): DeliveryEvent[] {
  const { items, ttlSeconds } = delivery;
  if (items.some(({ status }) => status === 'pending')) return [];
  const expiresAt = deadline(now, ttlSeconds);
  const settled = {
    type: 'OrderSettled',
    linkNonce: link.nonce,
    linkKeyId: link.keyId,
    expiresAt,
  } as const;
  if (items.some((item) => item.deliverables && !item.isReceipted)) {
    return [settled, delivered(issueReceipt(checksumOf(items)), {})];
  }
  if (delivery.receipt) return [];
  const { code, cause: message } = existing(items[0]?.failure);
  return [settled, ...fail(delivery, { code, message }, now)];
}

function checksumOf(items: DeliveryItem[]): string {
  return sha256Hex(items.flatMap((item) => item.deliverables?.checksum ?? []).join('\n'));
}

/**
 * With no number, every item that has failed or has too few deliverables. `counts` has the number of
 * lines, by checksum, for deliverables that were stored without it.
 */
export function retryItems(
  delivery: Delivery,
  number: number | undefined,
  now: number,
  counts = new Map<string | undefined, number>(),
): DeliveryEvent[] {
  if (isOver(delivery)) throw refusalFor(delivery, now);
  const named = delivery.items.filter((item) => number === undefined || item.number === number);
  if (number !== undefined && named.length === 0)
    throw notFound('item of this delivery', String(number));
  const missingOf = (item: DeliveryItem): number | undefined =>
    item.deliverables &&
    shortfallOf(item, item.deliverables.count ?? counts.get(item.deliverables.checksum));
  const owed = named.filter(
    (item) => item.status === 'failed' || (item.status === 'completed' && missingOf(item)),
  );
  if (owed.length === 0 && !named.some(({ status }) => status === 'pending')) {
    throw new Refusal(
      'invalid_state',
      'Only an item of a dynamic delivery that has failed, or has a shortfall, can be tried again.',
    );
  }
  if (owed.some(({ round }) => round >= MAX_ROUNDS)) {
    throw new Refusal('limit_reached', `An item can be tried ${MAX_ROUNDS} times.`);
  }
  return owed.map((item) => ({
    type: 'ItemRetryRequested',
    item: item.number,
    missing: missingOf(item),
    requestedAt: timestamp(now),
  }));
}
