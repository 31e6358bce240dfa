import { MINUTE_MS, timestamp } from '#libs/kernel';
import type { Payment } from './payment.state.js';
import type { Hold, HoldEvent } from './stock-holds.state.js';

/** Far longer than it takes to deliver a paid payment. */
const DELIVERY_WAIT_MS = 10 * MINUTE_MS;

/** Ends a hold that is due, or renews it if its payment may still take the units. */
export function reviewHold(
  due: Hold,
  payment: Pick<Payment, 'status' | 'expiresAt' | 'succeededAt'> | undefined,
  now: number,
): HoldEvent {
  const { paymentIntentId, quantity, callers } = due;
  const until = payment?.succeededAt
    ? Date.parse(payment.succeededAt) + DELIVERY_WAIT_MS
    : payment?.status === 'pending'
      ? Date.parse(payment.expiresAt)
      : now;
  if (until <= now) return { type: 'StockHoldsEnded', paymentIntentIds: [paymentIntentId] };
  const times = { heldAt: timestamp(now), expiresAt: timestamp(until) };
  return { type: 'StockHeld', paymentIntentId, quantity, callers, confirmed: true, ...times };
}
