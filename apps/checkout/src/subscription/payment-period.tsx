import type { ReactNode } from 'react';
import type { Checkout } from '../gateway/api.js';
import { useLanguage } from '../ui/language.js';
import { isTrialPayment } from './api.js';
import { useSubscriptionWords } from './words.js';

/** The dates that a subscription's payment is for. */
export function PaymentPeriod({ checkout }: { checkout: Checkout }): ReactNode {
  const { locale } = useLanguage().words;
  const words = useSubscriptionWords();
  const period = checkout.subscription?.payment_period;
  if (!period) return null;
  const format = new Intl.DateTimeFormat(locale, { dateStyle: 'medium' });
  const range = format.formatRange(new Date(period.start), new Date(period.end));
  return (
    <p className="description">
      {isTrialPayment(checkout) ? words.freeFor(range) : words.forPeriod(range)}
    </p>
  );
}
