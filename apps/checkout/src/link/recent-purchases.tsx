import { useQueries } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { checkoutPath } from '../gateway/api.js';
import { checkoutQuery } from '../gateway/queries.js';
import { PaymentBadge } from '../payment/payment-badge.js';
import { Icon } from '../ui/icon.js';
import { useLanguage } from '../ui/language.js';
import { OrderLine } from '../ui/order-facts.js';
import { ForgetQuestion } from './forget-question.js';
import { forget, purchases, purchasesOf } from './purchases.js';

/** More would push the pay button off a phone's screen. */
const SHOWN_AT_FIRST = 3;

/** Of one service, or of all. Each is read afresh, since money may have come after its tab was closed. */
export function RecentPurchases({ serviceId }: { serviceId?: string }): ReactNode {
  const { words, money, time } = useLanguage();
  const [credentials, setCredentials] = useState(() =>
    (serviceId ? purchasesOf(serviceId) : purchases()).map(({ paymentId, secret }) => ({
      paymentId,
      secret,
    })),
  );
  const [showsAll, setShowsAll] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const results = useQueries({
    queries: credentials.map((credential) => ({
      ...checkoutQuery(credential),
      refetchInterval: false as const,
    })),
  });
  const rows = credentials.flatMap((credential, at) => {
    const checkout = results[at]?.data;
    const isListed = checkout && ['pending', 'succeeded'].includes(checkout.payment.status);
    return isListed ? [{ credential, checkout }] : [];
  });
  if (rows.length === 0) return null;
  const shown = showsAll || isAsking ? rows : rows.slice(0, SHOWN_AT_FIRST);

  function forgetAll(): void {
    // One that is still being read was not named in the question.
    forget(credentials.filter((_, at) => !results[at]?.isPending));
    setCredentials([]);
  }

  return (
    <section className="card">
      <h2>{words.recent}</h2>
      <ul className="recent">
        {shown.map(({ credential, checkout: { payment, service_name } }) => (
          <li key={payment.id}>
            <Link href={checkoutPath(credential)}>
              <span>
                <b>
                  {!serviceId && (
                    <>
                      <bdi>{service_name}</bdi> ·{' '}
                    </>
                  )}
                  {money(payment.amount)}
                </b>
                <OrderLine sums={payment} />
                <small>{time(payment.created_at)}</small>
              </span>
              <PaymentBadge payment={payment} />
              <Icon name="next" />
            </Link>
          </li>
        ))}
      </ul>
      {rows.length > shown.length && (
        <button type="button" className="plain" onClick={() => setShowsAll(true)}>
          {words.showAll}
        </button>
      )}
      {isAsking ? (
        <ForgetQuestion
          checkouts={rows.map(({ checkout }) => checkout)}
          onKeep={() => setAsking(false)}
          onForget={forgetAll}
        />
      ) : (
        <button type="button" className="plain" onClick={() => setAsking(true)}>
          {words.forget}
        </button>
      )}
    </section>
  );
}
