import type { EventIn } from '../catalogue.js';
import { foldOf } from '../fold.js';

/** What other services need to know of a subscription. */
export interface SubscriptionStanding {
  /** It has begun and has not ended. One that is overdue still runs until its grace is over. */
  isRunning: boolean;
  /** The payments that have bought a period, oldest first. */
  paidIds: string[];
}

export const SUBSCRIPTION_STANDING_FOLD = foldOf('subscription', evolve);

function evolve(
  standing: SubscriptionStanding | undefined = { isRunning: false, paidIds: [] },
  event: EventIn<'subscription'>,
): SubscriptionStanding {
  switch (event.type) {
    case 'SubscriptionPaid':
      return { isRunning: true, paidIds: [...standing.paidIds, event.paymentIntentId] };
    case 'SubscriptionEnded':
    case 'SubscriptionMerged':
      return { ...standing, isRunning: false };
    case 'SubscriptionCreated':
    case 'SubscriptionBilled':
    case 'SubscriptionBilledEarly':
    case 'SubscriptionShortened':
    case 'SubscriptionResumed':
    case 'SubscriptionChannelChanged':
    case 'SubscriptionReminded':
    case 'SubscriptionPaymentLost':
    case 'SubscriptionCancelled':
    case 'SubscriptionClockAdvanced':
    case 'SubscriberErased':
    case 'MailRequested':
    case 'WebhookRaised':
      return standing;
  }
}
