import type { MailFacts } from '#libs/contracts';
import type { Subscription, SubscriptionEvent } from './subscription.state.js';

/** What the subscriber is told of an event, if anything. `url` is one of the subscription's pages. */
export function mailAbout(
  event: SubscriptionEvent,
  before: Subscription,
  url: string,
): MailFacts | undefined {
  const { planName, amount: value, currency, interval, status, period } = before;
  const endsTrial = period?.number === 0;
  const plan = { url, planName, amount: { value, currency }, interval };
  if (event.type === 'SubscriptionReminded') {
    return { kind: 'renewal_coming', ...plan, dueAt: event.periodEndsAt, endsTrial };
  }
  // Later bills of the same period find it past due already.
  if (event.type === 'SubscriptionBilled' && status === 'active') {
    return { kind: 'renewal_due', ...plan, payBy: event.graceEndsAt, endsTrial };
  }
  if (event.type !== 'SubscriptionPaid') return undefined;
  if (event.period === 0) return { kind: 'trial', ...plan, endsAt: event.periodEndsAt };
  return event.mergedSubscriptionId
    ? { kind: 'subscription', url, planName, paidUntil: event.periodEndsAt }
    : undefined;
}
