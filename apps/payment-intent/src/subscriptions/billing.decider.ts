import { existing, MINUTE_MS, type Refusal, timestamp } from '#libs/kernel';
import { boundaryOf, graceMs, isPaidAhead, reminderLeadMs } from './periods.js';
import { invalidState } from './subscription.decider.js';
import { isRunning, type Subscription, type SubscriptionEvent } from './subscription.state.js';

/** How many payments the gateway makes unasked for one period, when each fails. */
const MAX_BILLS_PER_PERIOD = 5;
/** An early bill is made for someone who is about to pay, and it may hold stock. */
const EARLY_BILL_MS = 15 * MINUTE_MS;

/** A payment that nobody should pay any more. */
export function unwantedPaymentId(subscription: Subscription): string | undefined {
  const { status, openPaymentId, earlyPaymentId, cancelledAt } = subscription;
  const isEarly = status === 'active' && !cancelledAt && openPaymentId === earlyPaymentId;
  return status === 'pending' || status === 'past_due' || isEarly ? undefined : openPaymentId;
}

function lacksBill({ status, openPaymentId, billsSincePaid }: Subscription): boolean {
  return status === 'past_due' && !openPaymentId && billsSincePaid < MAX_BILLS_PER_PERIOD;
}

/** Its payment of nothing, for a trial or by a coupon, has yet to be marked as paid. */
export function awaitsFreeStart({ status, trialDays, firstPeriodFree }: Subscription): boolean {
  return status === 'pending' && (trialDays !== undefined || firstPeriodFree === true);
}

/** When it is next billed or ended, or has a payment to settle. */
export function billingDueAt(subscription: Subscription): number | undefined {
  const isDueNow =
    unwantedPaymentId(subscription) !== undefined ||
    lacksBill(subscription) ||
    awaitsFreeStart(subscription);
  return isDueNow ? Date.parse(subscription.updatedAt) : boundaryOf(subscription);
}

export function dueAt(subscription: Subscription): number | undefined {
  const billingAt = billingDueAt(subscription);
  return billingAt && Math.min(billingAt, reminderAt(subscription) ?? Infinity);
}

/** When the period's reminder is due, on the real clock. Undefined if it has had it, or gets none. */
function reminderAt(subscription: Subscription): number | undefined {
  const { status, period, cancelledAt, remindedOf, interval } = subscription;
  if (status !== 'active' || !period || cancelledAt || remindedOf === period.endsAt)
    return undefined;
  return existing(boundaryOf(subscription)) - reminderLeadMs(interval, period);
}

/** Once the period is over, the bill takes the reminder's place. */
export function remind(subscription: Subscription, now: number): SubscriptionEvent[] {
  if (now < (reminderAt(subscription) ?? Infinity) || now >= existing(boundaryOf(subscription)))
    return [];
  return [{ type: 'SubscriptionReminded', periodEndsAt: existing(subscription.period).endsAt }];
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
  return [billed(subscription, paymentIntentId, until, now)];
}

/** For a suspended merchant, who can send no other bill: one that cannot be paid is taken back. */
export function withdrawBill(subscription: Subscription, now: number): SubscriptionEvent[] {
  if (subscription.status !== 'past_due') return [];
  if (subscription.openPaymentId && !isOver(subscription, now)) return [];
  return [{ type: 'SubscriptionBillWithdrawn', withdrawnAt: timestamp(now) }];
}

/** Why the next period cannot be paid now, even early. */
export function billRefusal(subscription: Subscription, now: number): Refusal | undefined {
  const { status, cancelledAt } = subscription;
  if (!isRunning(subscription) || (status === 'past_due' && isOver(subscription, now))) {
    return invalidState(subscription, 'The subscription is not running, so it has no next period.');
  }
  if (cancelledAt) {
    return invalidState(subscription, 'The subscription is cancelled. Resume it first.');
  }
  return isPaidAhead(subscription, now)
    ? invalidState(subscription, 'The next period is paid already, and only one can be paid ahead.')
    : undefined;
}

/** When a payment that is asked for now would have to be paid by. Throws if there can be none. */
export function payableUntil(subscription: Subscription, now: number): number {
  const refusal = billRefusal(subscription, now);
  if (refusal) throw refusal;
  if (subscription.status === 'past_due') return existing(boundaryOf(subscription));
  return billableUntil(subscription, now) ?? now + EARLY_BILL_MS;
}

/** The payment takes the place of any that is open, and its channel becomes the subscription's. */
export function billOnRequest(
  subscription: Subscription,
  { paymentIntentId, channel }: { paymentIntentId: string; channel: string },
  now: number,
): SubscriptionEvent[] {
  if (billRefusal(subscription, now)) return [];
  const isEarly = subscription.status === 'active' && !isOver(subscription, now);
  return [
    ...changeChannel(subscription, channel, now),
    isEarly
      ? { type: 'SubscriptionBilledEarly', paymentIntentId, billedAt: timestamp(now) }
      : billed(subscription, paymentIntentId, payableUntil(subscription, now), now),
  ];
}

export function changeChannel(
  subscription: Subscription,
  channel: string,
  now: number,
): SubscriptionEvent[] {
  if (subscription.channel === channel) return [];
  return [{ type: 'SubscriptionChannelChanged', channel, changedAt: timestamp(now) }];
}

export function assertRunning(subscription: Subscription, consequence: string): void {
  if (isRunning(subscription)) return;
  throw invalidState(
    subscription,
    `The subscription is ${subscription.status}, so ${consequence}.`,
  );
}

export function advanceClock(subscription: Subscription, now: number): SubscriptionEvent[] {
  assertRunning(subscription, 'it has no period to jump to the end of');
  return [advanced(subscription, existing(boundaryOf(subscription)), now)];
}

export function advanceToReminder(subscription: Subscription, now: number): SubscriptionEvent[] {
  const { status, cancelledAt } = subscription;
  if (status !== 'active' || cancelledAt) {
    throw invalidState(subscription, 'Only an active subscription that will renew has a reminder.');
  }
  const at = reminderAt(subscription);
  return at === undefined ? [] : [advanced(subscription, at, now)];
}

function isOver(subscription: Subscription, now: number): boolean {
  return now >= existing(boundaryOf(subscription));
}

function billed(
  { offsetMs }: Subscription,
  paymentIntentId: string,
  until: number,
  now: number,
): SubscriptionEvent {
  const graceEndsAt = timestamp(until + offsetMs);
  return { type: 'SubscriptionBilled', paymentIntentId, graceEndsAt, billedAt: timestamp(now) };
}

function advanced(subscription: Subscription, to: number, now: number): SubscriptionEvent {
  const offsetMs = subscription.offsetMs + Math.max(0, to - now);
  return { type: 'SubscriptionClockAdvanced', offsetMs, advancedAt: timestamp(now) };
}
