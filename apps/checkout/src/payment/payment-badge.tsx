import type { ReactNode } from 'react';
import type { Payment } from '../gateway/api.js';
import { isTrialPayment } from '../subscription/api.js';
import { useSubscriptionWords } from '../subscription/words.js';
import { useLanguage } from '../ui/language.js';

/** For a payment that is pending or has succeeded. */
export function PaymentBadge({ payment }: { payment: Payment }): ReactNode {
  const { words } = useLanguage();
  const { states } = useSubscriptionWords();
  const { status, amount, amount_refunded } = payment;
  if (status === 'pending') return <span className="badge">{words.unpaid}</span>;
  if (payment.taken_back) return <span className="badge">{words.takenBackBadge}</span>;
  if (amount.value === 0)
    return (
      <span className="badge good">{isTrialPayment({ payment }) ? states.trial : words.free}</span>
    );
  if (amount_refunded === 0) return <span className="badge good">{words.paid}</span>;
  const label = amount_refunded < amount.value ? words.partlyRefunded : words.refunded;
  return <span className="badge">{label}</span>;
}
