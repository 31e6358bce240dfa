import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { SubscriptionWording } from '#libs/web/wording';
import { type Checkout, checkoutPath, type PaymentCredential } from '../gateway/api.js';
import type { Retry } from '../link/retry.js';
import { useLanguage } from '../ui/language.js';
import { Fact, Outcome } from '../ui/outcome.js';
import { lastPaidOf, type Subscription } from './api.js';
import { SubscriptionActions } from './subscription-actions.js';
import { useSubscriptionWords } from './words.js';
import './subscription.css';

type State = keyof SubscriptionWording['states'];

const JUST_PAID_MS = 3_600_000;
const BADGES: Partial<Record<State, string>> = { trial: 'good', active: 'good', due: 'due' };

/** Someone who is paying, or has just paid, came for that. Anyone else came for the subscription. */
export function subscriptionComesFirst({ payment, subscription, current_time }: Checkout): boolean {
  if (payment.status === 'pending') return false;
  if (!payment.succeeded_at || subscription?.status === 'past_due') return true;
  return Date.parse(current_time) - Date.parse(payment.succeeded_at) > JUST_PAID_MS;
}

export function SubscriptionBadge({ subscription }: { subscription: Subscription }): ReactNode {
  const state = stateOf(subscription);
  const { states } = useSubscriptionWords();
  return <span className={`badge ${BADGES[state] ?? ''}`}>{states[state]}</span>;
}

export function SubscriptionCard(props: {
  credential: PaymentCredential;
  checkout: Checkout;
}): ReactNode {
  const { credential, checkout } = props;
  const { money, per, time, wallet } = useLanguage();
  const words = useSubscriptionWords();
  const { subscription } = checkout;
  if (checkout.added_to_subscription) {
    return (
      <section className="card">
        <Outcome
          isCompact
          icon="clock"
          title={words.added.title}
          text={checkout.sends_mail ? words.added.textWithMail : words.added.text}
        />
      </section>
    );
  }
  // Until its first payment there is nothing to manage.
  if (!subscription?.current_period_end) return null;
  const { plan_name, amount, interval, channel, current_period_end, trial_end } = subscription;
  const state = stateOf(subscription);
  const lastPaid = lastPaidOf(subscription);
  return (
    <section className="card subscription" aria-label={words.title}>
      <header>
        <h2>{words.title}</h2>
        <SubscriptionBadge subscription={subscription} />
      </header>
      <dl className="facts">
        <Fact name={words.plan}>
          <bdi>{plan_name}</bdi>
        </Fact>
        <Fact name={words.price}>
          {money(amount)} {per(interval)}
        </Fact>
        {state !== 'ended' && (
          <>
            <Fact name={trial_end === current_period_end ? words.trialUntil : words.paidUntil}>
              {time(current_period_end)}
            </Fact>
            <Fact name={words.wallet}>{wallet(channel)}</Fact>
          </>
        )}
      </dl>
      <p className="note" role="status">
        {outlookOf(subscription, checkout, words, time)}
      </p>
      {lastPaid &&
        lastPaid.paymentId !== credential.paymentId &&
        checkout.payment.status !== 'pending' && (
          <Link className="secondary" href={checkoutPath(lastPaid)}>
            {words.openLastPaid}
          </Link>
        )}
      {state === 'ended' ? (
        <SubscribeAgain credential={credential} checkout={checkout} />
      ) : (
        <SubscriptionActions credential={credential} subscription={subscription} />
      )}
    </section>
  );
}

/** An unpaid payment has its own way to start again. */
function SubscribeAgain(props: { credential: PaymentCredential; checkout: Checkout }): ReactNode {
  const { payment, payment_link, subscription } = props.checkout;
  const words = useSubscriptionWords();
  if (payment.status !== 'succeeded') return null;
  if (!payment_link) return <p className="hint">{words.askSeller}</p>;
  const retry: Retry = { credential: props.credential, priceId: subscription?.plan_id };
  return (
    <Link className="primary" href={`/pay/${payment.service_id}`} state={retry}>
      {words.subscribeAgain}
    </Link>
  );
}

function stateOf(subscription: Subscription): State {
  const { status, cancel_at_period_end, trial_end, current_period_end } = subscription;
  if (status === 'past_due') return 'due';
  if (status !== 'active') return 'ended';
  if (cancel_at_period_end) return 'ending';
  return trial_end === current_period_end ? 'trial' : 'active';
}

function outlookOf(
  subscription: Subscription,
  { payment, seller, masked_email, sends_mail }: Checkout,
  words: SubscriptionWording,
  time: (timestamp: string) => string,
): string {
  const { ended_at, grace_ends_at, current_period_end = '', can_resume } = subscription;
  if (ended_at) return words.endedOn(time(ended_at));
  if (grace_ends_at) return words.payBy(time(grace_ends_at));
  if (can_resume) return words.endsOn(time(current_period_end));
  if (seller.status === 'closed') return words.sellerClosed(time(current_period_end));
  if (seller.status === 'suspended' && !subscription.cancel_at_period_end)
    return words.sellerSuspended;
  // With no wallets, the service is gone and cannot renew.
  if (subscription.cancel_at_period_end || subscription.channels.length === 0)
    return words.sellerEnds(time(current_period_end));
  if (!subscription.can_pay) return words.paidAhead;
  if (subscription.early_payment?.id === payment.id) return words.payingEarly;
  return masked_email && sends_mail ? words.renewsByMail : words.renews;
}
