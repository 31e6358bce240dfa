import { DAY_MS, type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';
import { billingDueAt, dueAt } from './billing.decider.js';
import {
  type Subscription,
  SUBSCRIPTION_FOLD,
  type SubscriptionEvent,
} from './subscription.state.js';

export function subscriptionIndex(owner: Scope, status = '*', serviceId?: string): string {
  return `${scopeKey(owner)}:${status}${serviceId === undefined ? '' : `:${serviceId}`}`;
}

function indexes(subscription: Subscription, serviceId?: string): IndexEntry[] {
  return [undefined, subscription.status].map((status) => ({
    index: subscriptionIndex(subscription, status, serviceId),
    score: Date.parse(subscription.createdAt),
  }));
}

const FIRST_VERSION: Projection<Subscription, SubscriptionEvent> = {
  name: 'subscriptions',
  fold: SUBSCRIPTION_FOLD,
  indexes: (subscription) => indexes(subscription),
  timer: { lane: scopeKey, dueAt: billingDueAt },
};

export const SUBSCRIPTIONS: Projection<Subscription, SubscriptionEvent> = {
  ...FIRST_VERSION,
  version: 2,
  previous: FIRST_VERSION,
  keepFinishedMs: 3 * DAY_MS,
  indexes: (one) => [...indexes(one), ...indexes(one, one.serviceId)],
  timer: { lane: scopeKey, dueAt },
};
