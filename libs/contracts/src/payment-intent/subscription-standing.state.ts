import { existing } from '#libs/kernel';
import type { EventIn } from '../catalogue.js';
import { foldOf } from '../fold.js';

export interface PaidPeriod {
  paymentId: string;
  endsAt: string;
  /** Its payment was made for another subscription, which was merged into this one. */
  isMerged: boolean;
}

/** What other services need to know of a subscription. Its times are on its own clock. */
export interface SubscriptionStanding {
  firstPaymentId: string;
  /** It has begun and has not ended. One that is overdue still runs until its grace is over. */
  isRunning: boolean;
  /** The payments that have bought a period, oldest first. */
  paidIds: string[];
  /** The same, without those whose refund took a period off. */
  periods: PaidPeriod[];
  isCancelled: boolean;
  graceEndsAt?: string;
  mergedInto?: string;
  /** How far ahead the sandbox has moved its clock. */
  offsetMs: number;
}

export const SUBSCRIPTION_STANDING_FOLD = foldOf('subscription', evolve);

function evolve(
  before: SubscriptionStanding | undefined,
  event: EventIn<'subscription'>,
): SubscriptionStanding {
  if (event.type === 'SubscriptionCreated') {
    const unpaid = { isRunning: false, paidIds: [], periods: [], isCancelled: false };
    return { ...unpaid, firstPaymentId: event.firstPaymentId, offsetMs: 0 };
  }
  const standing = existing(before);
  switch (event.type) {
    case 'SubscriptionPaid': {
      const { paymentIntentId: paymentId, periodEndsAt: endsAt } = event;
      const isMerged = event.mergedSubscriptionId !== undefined;
      return {
        ...standing,
        isRunning: true,
        paidIds: [...standing.paidIds, paymentId],
        periods: [...standing.periods, { paymentId, endsAt, isMerged }],
        graceEndsAt: undefined,
      };
    }
    case 'SubscriptionShortened': {
      const kept = standing.periods.filter(({ paymentId }) => paymentId !== event.paymentIntentId);
      const last = { ...existing(kept.at(-1)), endsAt: event.periodEndsAt };
      return { ...standing, periods: kept.with(-1, last) };
    }
    case 'SubscriptionBilled':
      return { ...standing, graceEndsAt: event.graceEndsAt };
    case 'SubscriptionBillWithdrawn':
      return { ...standing, graceEndsAt: undefined };
    case 'SubscriptionCancelled':
    case 'SubscriptionResumed':
      return { ...standing, isCancelled: event.type === 'SubscriptionCancelled' };
    case 'SubscriptionClockAdvanced':
      return { ...standing, offsetMs: event.offsetMs };
    case 'SubscriptionEnded':
      return { ...standing, isRunning: false };
    case 'SubscriptionMerged':
      return { ...standing, isRunning: false, mergedInto: event.intoSubscriptionId };
    case 'SubscriptionBilledEarly':
    case 'SubscriptionChannelChanged':
    case 'SubscriptionReminded':
    case 'SubscriptionPaymentLost':
    case 'SubscriberErased':
    case 'MailRequested':
    case 'WebhookRaised':
      return standing;
  }
}
