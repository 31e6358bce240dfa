import { SUBSCRIPTION_WEBHOOKS, type WebhookType } from '#libs/contracts';
import { DAY_MS, existing, Refusal, timestamp } from '#libs/kernel';
import { boundaryOf, isPaidAhead, payingIds, periodEnd, spanOf, spanPaidBy } from './periods.js';
import type { Subscription, SubscriptionEvent } from './subscription.state.js';

export type Party = 'merchant' | 'subscriber';

export function webhookType({ type }: SubscriptionEvent, after: Subscription): WebhookType | null {
  const isFirstPayment = type === 'SubscriptionPaid' && after.countedPaymentIds.length === 1;
  return isFirstPayment ? 'subscription.activated' : SUBSCRIPTION_WEBHOOKS[type];
}

export function applyOutcome(
  subscription: Subscription,
  payment: { paymentIntentId: string; status: string; subscriptionId?: string },
  now: number,
): SubscriptionEvent[] {
  const { paymentIntentId, status, subscriptionId: madeFor } = payment;
  if (subscription.mergedInto) return [];
  if (status === 'succeeded') {
    if (subscription.countedPaymentIds.includes(paymentIntentId)) return [];
    return [
      {
        type: 'SubscriptionPaid',
        paymentIntentId,
        ...periodBought(subscription, paymentIntentId, now),
        mergedSubscriptionId: madeFor === subscription.subscriptionId ? undefined : madeFor,
        paidAt: timestamp(now),
      },
    ];
  }
  if (status === 'pending' || subscription.openPaymentId !== paymentIntentId) return [];
  const lost: SubscriptionEvent = { type: 'SubscriptionPaymentLost', paymentIntentId };
  return subscription.status === 'pending' ? [lost, ended('expired', now)] : [lost];
}

/** Every payment buys a period, also one that comes late, after the subscription had ended. */
function periodBought(
  subscription: Subscription,
  paymentId: string,
  now: number,
): { anchorAt: string; period: number; periodStartsAt: string; periodEndsAt: string } {
  const { period: last, interval, endedAt, trialDays, offsetMs } = subscription;
  const ownNow = timestamp(now + offsetMs);
  if (trialDays && paymentId === subscription.firstPaymentId) {
    const endsAt = timestamp(now + offsetMs + trialDays * DAY_MS);
    return { anchorAt: endsAt, period: 0, periodStartsAt: ownNow, periodEndsAt: endsAt };
  }
  const continues =
    last && !endedAt && periodEnd(last.anchorAt, interval, last.number + 1) > ownNow;
  const [anchorAt, period] = continues ? [last.anchorAt, last.number + 1] : [ownNow, 1];
  return {
    anchorAt,
    period,
    periodStartsAt: periodEnd(anchorAt, interval, period - 1),
    periodEndsAt: periodEnd(anchorAt, interval, period),
  };
}

/** Only a subscription that has never run can give way to another. */
export function merge(
  subscription: Subscription,
  intoSubscriptionId: string,
  now: number,
): SubscriptionEvent[] {
  if (subscription.period || subscription.mergedInto) return [];
  return [{ type: 'SubscriptionMerged', intoSubscriptionId, mergedAt: timestamp(now) }];
}

/** The payment that bought the period which the subscription shows as current. */
export function currentPaymentId(subscription: Subscription): string | undefined {
  return subscription.endedAt ? undefined : payingIds(subscription).at(-1);
}

/**
 * Refunding a period that is over takes nothing from the current one. While two periods are left,
 * refunding either leaves the subscriber the one that they have still paid for.
 */
export function applyFullRefund(
  subscription: Subscription,
  paymentIntentId: string,
  now: number,
): SubscriptionEvent[] {
  if (!isPaidAhead(subscription, now)) {
    const isCurrent = currentPaymentId(subscription) === paymentIntentId;
    return isCurrent ? cancel(subscription, false, now) : [];
  }
  const refunded = spanPaidBy(subscription, paymentIntentId);
  if (!refunded || Date.parse(refunded.endsAt) <= now + subscription.offsetMs) return [];
  const period = existing(subscription.period).number - 1;
  const { startsAt: periodStartsAt, endsAt: periodEndsAt } = existing(spanOf(subscription, period));
  const last = { period, periodStartsAt, periodEndsAt };
  return [{ type: 'SubscriptionShortened', paymentIntentId, ...last, shortenedAt: timestamp(now) }];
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
  by: Party = 'merchant',
): SubscriptionEvent[] {
  const { endedAt, status, cancelledAt, cancelledBySubscriber } = subscription;
  if (endedAt) return [];
  const atPeriodEnd = waits && status === 'active';
  const bySubscriber = by === 'subscriber' || undefined;
  // The merchant's own cancellation is recorded too, since the subscriber may not undo it.
  const isNew = !cancelledAt || (cancelledBySubscriber && !bySubscriber);
  const cancelled: SubscriptionEvent[] = isNew
    ? [{ type: 'SubscriptionCancelled', atPeriodEnd, bySubscriber, cancelledAt: timestamp(now) }]
    : [];
  return atPeriodEnd ? cancelled : [...cancelled, ended('cancelled', now)];
}

/** Why that party cannot undo the cancellation. */
export function resumeRefusal(
  subscription: Subscription,
  by: Party,
  now: number,
): Refusal | undefined {
  if (subscription.endedAt || endIfDue(subscription, now).length > 0) {
    return invalidState(subscription, 'The subscription has ended. Start a new one.');
  }
  if (subscription.erasedAt) return invalidState(subscription, 'Its buyer has been erased.');
  return by === 'subscriber' && subscription.cancelledAt && !subscription.cancelledBySubscriber
    ? invalidState(subscription, 'The seller cancelled it, and only they can undo that.')
    : undefined;
}

export function resume(subscription: Subscription, by: Party, now: number): SubscriptionEvent[] {
  const refusal = resumeRefusal(subscription, by, now);
  if (refusal) throw refusal;
  if (!subscription.cancelledAt) return [];
  return [{ type: 'SubscriptionResumed', resumedAt: timestamp(now) }];
}

export function invalidState({ status }: Subscription, message: string): Refusal {
  return new Refusal('invalid_state', message, { current_status: status });
}

function ended(status: 'cancelled' | 'expired', now: number): SubscriptionEvent {
  return { type: 'SubscriptionEnded', status, endedAt: timestamp(now) };
}
