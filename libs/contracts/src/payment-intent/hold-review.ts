import { DAY_MS, MINUTE_MS, timestamp } from '#libs/kernel';
import { isFullyRefunded, type Payment } from './payment.state.js';
import type { Hold, HoldEvent } from './stock-holds.state.js';

/** Far longer than it takes to deliver a paid payment. */
const DELIVERY_WAIT_MS = 10 * MINUTE_MS;
/** A pool's keys are certain to be taken once delivery runs, so they wait out an outage. */
const POOL_WAIT_MS = DAY_MS;
const EXPIRY_WAIT_MS = MINUTE_MS;

/** Ends a hold that is due, or renews it if its payment may still take the units. */
export function reviewHold(
  due: Hold,
  payment: Pick<Payment, 'status' | 'expiresAt' | 'succeededAt'> | undefined,
  now: number,
): HoldEvent {
  const until = payment?.succeededAt
    ? Date.parse(payment.succeededAt) + DELIVERY_WAIT_MS
    : payment?.status === 'pending'
      ? Date.parse(payment.expiresAt)
      : now;
  return heldUntil(due, until, now);
}

/** The same for a pool's keys, which a buyer who paid in time keeps for longer. */
export function reviewPoolHold(due: Hold, payment: Payment | undefined, now: number): HoldEvent {
  // Until its expiry is stored, a success that was decided in time may still be stored instead.
  if (payment?.status === 'pending' && Date.parse(payment.expiresAt) <= now)
    return heldUntil(due, now + EXPIRY_WAIT_MS, now);
  if (!payment?.succeededAt || payment.late) return reviewHold(due, payment, now);
  const until = Math.min(now + DELIVERY_WAIT_MS, Date.parse(payment.succeededAt) + POOL_WAIT_MS);
  return heldUntil(due, isFullyRefunded(payment) ? now : until, now);
}

function heldUntil(
  { paymentIntentId, quantity, callers }: Hold,
  until: number,
  now: number,
): HoldEvent {
  if (until <= now) return { type: 'StockHoldsEnded', paymentIntentIds: [paymentIntentId] };
  const times = { heldAt: timestamp(now), expiresAt: timestamp(until) };
  return { type: 'StockHeld', paymentIntentId, quantity, callers, confirmed: true, ...times };
}
