import { useQueries } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { checkoutPath, type Payment } from '../gateway/api.js';
import { checkoutQuery } from '../gateway/queries.js';
import { Icon } from '../ui/icon.js';
import { useLanguage } from '../ui/language.js';
import type { Wording } from '#libs/web/wording';
import { forgetPurchasesOf, purchasesOf } from './purchases.js';

/** More would push the pay button off a phone's screen. */
const SHOWN_AT_FIRST = 3;

function labelOf({ status, amount, amount_refunded }: Payment, words: Wording): string | undefined {
  if (status === 'pending') return words.unpaid;
  if (status !== 'succeeded') return undefined;
  return amount_refunded < amount.value ? words.paid : words.refunded;
}

/** Each is read afresh, since money may have come after its tab was closed. */
export function RecentPurchases({ serviceId }: { serviceId: string }): ReactNode {
  const { words, money, time } = useLanguage();
  const [credentials, setTickets] = useState(() =>
    purchasesOf(serviceId).map(({ paymentId, secret }) => ({ paymentId, secret })),
  );
  const [shown, setShown] = useState(SHOWN_AT_FIRST);
  const results = useQueries({
    queries: credentials.map((credential) => ({
      ...checkoutQuery(credential),
      refetchInterval: false as const,
    })),
  });
  const rows = credentials.flatMap((credential, at) => {
    const payment = results[at]?.data?.payment;
    const label = payment && labelOf(payment, words);
    return label ? [{ credential, payment, label }] : [];
  });
  if (rows.length === 0) return null;

  function forget(): void {
    forgetPurchasesOf(serviceId);
    setTickets([]);
  }

  return (
    <section className="card">
      <h2>{words.recent}</h2>
      <ul className="recent">
        {rows.slice(0, shown).map(({ credential, payment, label }) => (
          <li key={payment.id}>
            <Link href={checkoutPath(credential)}>
              <span>
                <b>{money(payment.amount)}</b>
                <small>{time(payment.created_at)}</small>
              </span>
              <span className={label === words.paid ? 'badge good' : 'badge'}>{label}</span>
              <Icon name="next" />
            </Link>
          </li>
        ))}
      </ul>
      {rows.length > shown && (
        <button type="button" className="plain" onClick={() => setShown(Infinity)}>
          {words.showAll}
        </button>
      )}
      <button type="button" className="plain" onClick={forget}>
        {words.forget}
      </button>
    </section>
  );
}
