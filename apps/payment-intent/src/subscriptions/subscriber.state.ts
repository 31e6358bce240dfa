import { type EventIn, foldOf } from '#libs/contracts';

export type SubscriberEvent = EventIn<'subscriber'>;

/** What one buyer has of one service. It holds ids only, and nothing leads to it after an erasure. */
export interface Subscriber {
  /** The last subscription to each plan. */
  enrolments: { planId: string; subscriptionId: string }[];
  trialSubscriptionId?: string;
}

export const NO_SUBSCRIBER: Subscriber = { enrolments: [] };

export const SUBSCRIBER_FOLD = foldOf(
  'subscriber',
  (before: Subscriber | undefined = NO_SUBSCRIBER, event): Subscriber => {
    const { subscriptionId } = event;
    if (event.type === 'TrialGranted') return { ...before, trialSubscriptionId: subscriptionId };
    const others = before.enrolments.filter(({ planId }) => planId !== event.planId);
    return { ...before, enrolments: [...others, { planId: event.planId, subscriptionId }] };
  },
);
