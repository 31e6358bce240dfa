import type { ReactNode } from 'react';
import type { Checkout } from '../gateway/api.js';
import { useLanguage } from '../ui/language.js';

/** Nothing if no mail will come. */
export function ReceiptAddress({ checkout }: { checkout: Checkout }): ReactNode {
  const { words } = useLanguage();
  const { masked_email, sends_mail, payment } = checkout;
  if (!masked_email || !sends_mail) return null;
  return (
    <p className="hint">
      {words.receiptGoesTo(masked_email)} {!payment.livemode && words.testMail}
    </p>
  );
}
