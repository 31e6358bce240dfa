import { SUBSCRIPTION_WEBHOOKS, type WebhookType } from '#libs/contracts';
import { existing, Refusal, timestamp } from '#libs/kernel';
import { graceMs, periodEnd } from './periods.js';
import type { Subscription, SubscriptionEvent } from './subscription.state.js';

/** How many payments one period may try, when each fails. */
const MAX_BILLS_PER_PERIOD = 5;

export function webhookType({ type }: SubscriptionEvent, after: Subscription): WebhookType | null {
  const isFirstPayment = type === 'SubscriptionPaid' && after.countedPaymentIds.length === 1;
  return isFirstPayment ? 'subscription.activated' : SUBSCRIPTION_WEBHOOKS[type];
}

/** The end of the period or of the grace period, on the real clock. */
function boundaryOf({ status, period, graceEndsAt, offsetMs }: Subscription): number | undefined {
  const at = status === 'active' ? period?.endsAt : graceEndsAt;
  return at === undefined ? undefined : Date.parse(at) - offsetMs;
}

/** A payment that nobody should pay any more. */
export function unwantedPaymentId({ status, openPaymentId }: Subscription): string | undefined {
  return status === 'pending' || status === 'past_due' ? undefined : openPaymentId;
}

function lacksBill({ status, openPaymentId, billsSincePaid }: Subscription): boolean {
  return status === 'past_due' && !openPaymentId && billsSincePaid < MAX_BILLS_PER_PERIOD;
}

export function dueAt(subscription: Subscription): number | undefined {
  const isDueNow = unwantedPaymentId(subscription) !== undefined || lacksBill(subscription);
  return isDueNow ? Date.parse(subscription.updatedAt) : boundaryOf(subscription);
}

/** When a payment made now would have to be paid by, on the real clock; undefined if none is due. */
export function billableUntil(subscription: Subscription, now: number): number | undefined {
  const boundary = boundaryOf(subscription) ?? Infinity;
  if (lacksBill(subscription)) return now < boundary ? boundary : undefined;
  const isRenewal =
    subscription.status === 'active' && now >= boundary && !subscription.cancelledAt;
  // From now, so that the buyer has the whole grace period even if the gateway was down.
  return isRenewal ? now + graceMs(subscription.interval) : undefined;
}

export function bill(
  subscription: Subscription,
  paymentIntentId: string,
  now: number,
): SubscriptionEvent[] {
  const until = billableUntil(subscription, now);
  if (until === undefined || subscription.latestPaymentId === paymentIntentId) return [];
  const graceEndsAt = timestamp(until + subscription.offsetMs);
  return [{ type: 'SubscriptionBilled', paymentIntentId, graceEndsAt, billedAt: timestamp(now) }];
}

export function applyOutcome(
  subscription: Subscription,
  payment: { paymentIntentId: string; status: string },
  now: number,
): SubscriptionEvent[] {
  const { paymentIntentId, status } = payment;
  if (status === 'succeeded') {
    return subscription.countedPaymentIds.includes(paymentIntentId)
      ? []
      : [paid(subscription, paymentIntentId, now)];
  }
  if (status === 'pending' || subscription.openPaymentId !== paymentIntentId) return [];
  const lost: SubscriptionEvent = { type: 'SubscriptionPaymentLost', paymentIntentId };
  return subscription.status === 'pending' ? [lost, ended('expired', now)] : [lost];
}

/** Every payment buys a period, also one that comes late, after the subscription had ended. */
function paid(subscription: Subscription, paymentIntentId: string, now: number): SubscriptionEvent {
  const { period: last, interval, endedAt } = subscription;
  const ownNow = timestamp(now + subscription.offsetMs);
  const continues =
    last && !endedAt && periodEnd(last.anchorAt, interval, last.number + 1) > ownNow;
  const [anchorAt, period] = continues ? [last.anchorAt, last.number + 1] : [ownNow, 1];
  return {
    type: 'SubscriptionPaid',
    paymentIntentId,
    anchorAt,
    period,
    periodStartsAt: periodEnd(anchorAt, interval, period - 1),
    periodEndsAt: periodEnd(anchorAt, interval, period),
    paidAt: timestamp(now),
  };
}

/** The payment that bought the period which the subscription shows as current. */
export function currentPaymentId({ countedPaymentIds, endedAt }: Subscription): string | undefined {
  return endedAt ? undefined : countedPaymentIds.at(-1);
}

/** Refunding an earlier period takes nothing from the current one. */
export function applyFullRefund(
  subscription: Subscription,
  paymentIntentId: string,
  now: number,
): SubscriptionEvent[] {
  return currentPaymentId(subscription) === paymentIntentId ? cancel(subscription, false, now) : [];
}

export function endIfDue(subscription: Subscription, now: number): SubscriptionEvent[] {
  if (now < (boundaryOf(subscription) ?? Infinity)) return [];
  if (subscription.status === 'past_due') return [ended('expired', now)];
  return subscription.cancelledAt ? [ended('cancelled', now)] : [];
}

/** Only an active subscription can run to the end of its period; any other ends at once. */
export function cancel(
  subscription: Subscription,
  waits: boolean,
  now: number,
): SubscriptionEvent[] {
  if (subscription.endedAt) return [];
  const atPeriodEnd = waits && subscription.status === 'active';
  const cancelled: SubscriptionEvent[] = subscription.cancelledAt
    ? []
    : [{ type: 'SubscriptionCancelled', atPeriodEnd, cancelledAt: timestamp(now) }];
  return atPeriodEnd ? cancelled : [...cancelled, ended('cancelled', now)];
}

export function advanceClock(subscription: Subscription, now: number): SubscriptionEvent[] {
  const { status } = subscription;
  if (status !== 'active' && status !== 'past_due') {
    const message = `The subscription is ${status}, so it has no period to jump to the end of.`;
    throw new Refusal('invalid_state', message, { current_status: status });
  }
  const offsetMs = subscription.offsetMs + Math.max(0, existing(boundaryOf(subscription)) - now);
  return [{ type: 'SubscriptionClockAdvanced', offsetMs, advancedAt: timestamp(now) }];
}

function ended(status: 'cancelled' | 'expired', now: number): SubscriptionEvent {
  return { type: 'SubscriptionEnded', status, endedAt: timestamp(now) };
}
