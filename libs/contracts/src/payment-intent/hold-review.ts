import { DAY_MS, MINUTE_MS, timestamp } from '#libs/kernel';
import { isFullyRefunded, type Payment } from './payment.state.js';
import type { Hold, HoldEvent } from './stock-holds.state.js';

/** Far longer than it takes to deliver a paid payment. */
const DELIVERY_WAIT_MS = 10 * MINUTE_MS;
/** A pool's keys are certain to be taken once delivery runs, so they wait out an outage. */
const POOL_WAIT_MS = DAY_MS;

/** Ends a hold that is due, or renews it if its payment may still take the units. */
export function reviewHold(
  due: Hold,
  payment: Payment | undefined,
  now: number,
  { isOfPool = false } = {},
): HoldEvent {
  const { paymentIntentId, quantity, callers } = due;
  const until = payment ? neededUntil(payment, now, isOfPool) : now;
  if (until <= now) return { type: 'StockHoldsEnded', paymentIntentIds: [paymentIntentId] };
  const times = { heldAt: timestamp(now), expiresAt: timestamp(until) };
  return { type: 'StockHeld', paymentIntentId, quantity, callers, confirmed: true, ...times };
}

function neededUntil(payment: Payment, now: number, isOfPool: boolean): number {
  const { status, expiresAt, succeededAt } = payment;
  if (!succeededAt) return status === 'pending' ? Date.parse(expiresAt) : now;
  const paidAt = Date.parse(succeededAt);
  if (!isOfPool || payment.late) return paidAt + DELIVERY_WAIT_MS;
  return isFullyRefunded(payment) ? now : Math.min(now + DELIVERY_WAIT_MS, paidAt + POOL_WAIT_MS);
}
