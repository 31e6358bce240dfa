import {
  beginsTrial,
  blocksOf,
  chargeOf,
  isFree,
  isFullyRefunded,
  type MailFacts,
  type Payment,
  type PaymentEvent,
  refundOf,
} from '#libs/contracts';
import { existing } from '#libs/kernel';

/** What the buyer is told of an event, if anything. `after` is the payment once it has the event. */
export function mailAbout(event: PaymentEvent, after: Payment, url: string): MailFacts | undefined {
  const { description, currency, charged, quantity, discount } = after;
  if (event.type === 'PaymentSucceeded' && !beginsTrial(after)) {
    return {
      kind: 'receipt',
      url,
      description,
      quantity,
      discount: discount && { code: discount.code, value: discount.amount },
      amount: { value: after.amount, currency },
      charged: charged && chargeOf(after),
      paidAt: event.succeededAt,
      delivers: blocksOf(after).length > 0,
    };
  }
  if (event.type !== 'RefundSucceeded' || isFree(after)) return undefined;
  const { amount, chargedAmount } = existing(refundOf(after, event.refundId));
  return {
    kind: 'refund',
    url,
    description,
    amount: { value: amount, currency },
    charged: charged && { value: chargedAmount ?? amount, currency: charged.currency },
    isFull: isFullyRefunded(after),
  };
}
