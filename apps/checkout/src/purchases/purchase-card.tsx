import { useQuery } from '@tanstack/react-query';
import { type ReactNode, use, useMemo, useState } from 'react';
import { Link } from 'wouter';
import { Deliveries } from '../deliveries/deliveries.js';
import { checkoutPath } from '../gateway/api.js';
import { checkoutQuery, LISTED_POLL_MS } from '../gateway/queries.js';
import { PaymentBadge } from '../payment/payment-badge.js';
import { SubscriptionBadge } from '../subscription/subscription-card.js';
import { HelpContext } from '../ui/help.js';
import { Icon } from '../ui/icon.js';
import { useLanguage } from '../ui/language.js';
import { OrderLine } from '../ui/order-facts.js';
import { Fact, Outcome, Problem, problemText } from '../ui/outcome.js';
import { credentialOf, type Purchase } from './api.js';

/**
 * Its goods are read only on a tap. That keeps a long list to few requests, and a mail scanner
 * from putting on record that the buyer has seen their keys.
 */
export function PurchaseCard({
  purchase,
  older,
}: {
  purchase: Purchase;
  older: Purchase[];
}): ReactNode {
  const { words, money, date } = useLanguage();
  const { payment, service_name } = purchase;
  const { description = service_name, succeeded_at = payment.created_at } = payment;
  const [isOpen, setOpen] = useState(false);
  const isSubscription = payment.subscription_id !== undefined;
  const name = description.startsWith(service_name)
    ? description
    : `${service_name}: ${description}`;
  return (
    <article className="card purchase">
      <h2>
        <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <span>
            <bdi>{name}</bdi>
            <small>
              {money(payment.amount)} · {date(succeeded_at)}
            </small>
            <OrderLine sums={payment} />
          </span>
          <span className="toggle">
            {isOpen ? words.hidePurchase : words.showPurchase}
            <Icon name="next" />
          </span>
        </button>
      </h2>
      <Standing purchase={purchase} />
      {isOpen && <Contents purchase={purchase} />}
      {isOpen && isSubscription && <Payments purchases={[purchase, ...older]} />}
    </article>
  );
}

function Standing({ purchase }: { purchase: Purchase }): ReactNode {
  const { words } = useLanguage();
  const { payment } = purchase;
  const credential = credentialOf(purchase);
  const enabled = payment.subscription_id !== undefined;
  const { data } = useQuery({ ...checkoutQuery(credential), refetchInterval: false, enabled });
  // Buying a plan again adds a period to the subscription that has its own entry.
  const isSubscription = enabled && !data?.added_to_subscription;
  return (
    <p className="standing">
      {!isSubscription && <PaymentBadge payment={payment} />}
      {isSubscription && data?.subscription && (
        <SubscriptionBadge subscription={data.subscription} />
      )}
      <Link href={checkoutPath(credential)}>
        {isSubscription ? words.manageSubscription : words.viewReceipt}
      </Link>
    </p>
  );
}

function Contents({ purchase }: { purchase: Purchase }): ReactNode {
  const { words, money } = useLanguage();
  const credential = credentialOf(purchase);
  const paymentId = purchase.payment.id;
  const { shop } = use(HelpContext);
  const help = useMemo(() => ({ shop, paymentId }), [shop, paymentId]);
  const { data, error, failureReason } = useQuery({
    ...checkoutQuery(credential),
    refetchInterval: LISTED_POLL_MS,
  });
  if (!data) {
    const failure = error ?? failureReason;
    if (failure) return <Problem>{problemText(failure, words)}</Problem>;
    return (
      <div className="card">
        <Outcome isCompact icon="spinner" title={words.loading} />
      </div>
    );
  }
  const { amount, amount_refunded } = data.payment;
  return (
    <HelpContext value={help}>
      <Deliveries isListed credential={credential} checkout={data} />
      <dl className="facts ruled">
        {amount_refunded > 0 && (
          <Fact name={words.refunded}>{money({ ...amount, value: amount_refunded })}</Fact>
        )}
        <Fact name={words.paymentId}>
          <code>{paymentId}</code>
        </Fact>
      </dl>
    </HelpContext>
  );
}

/** Each leads to its own receipt and goods. */
function Payments({ purchases }: { purchases: Purchase[] }): ReactNode {
  const { words, money, time } = useLanguage();
  return (
    <>
      <h3 className="ruled">{words.subscriptionPayments}</h3>
      <ul className="recent">
        {purchases.map((purchase) => (
          <li key={purchase.payment.id}>
            <Link href={checkoutPath(credentialOf(purchase))}>
              <span>
                <b>{money(purchase.payment.amount)}</b>
                <small>{time(purchase.payment.succeeded_at ?? purchase.payment.created_at)}</small>
              </span>
              <PaymentBadge payment={purchase.payment} />
              <Icon name="next" />
            </Link>
          </li>
        ))}
      </ul>
    </>
  );
}
