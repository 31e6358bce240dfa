import { type FieldsOf, type Manifest, personalOf } from '#libs/contracts';
import { derivedId } from '#libs/kernel';
import type { PaymentOrder } from '../payments/payment-order.js';

export type SubscriptionTerms = Omit<
  FieldsOf<'SubscriptionCreated'>,
  'firstPaymentId' | 'createdAt'
>;

/** The same for every try at one bill, so that a crash in between cannot make two payments. */
export function billId(
  terms: SubscriptionTerms,
  bill: number,
  start: { trialDays?: number; coupon?: string } = {},
): string {
  const { subscriptionId, planId, amount, currency, channel, payer, metadata } = terms;
  const { buyerKeyId, searchTerms, encryption } = terms;
  return derivedId('pi', {
    subscriptionId,
    planId,
    amount,
    currency,
    channel,
    payer,
    metadata,
    buyerKeyId,
    searchTerms,
    encryption,
    bill,
    ...start,
  });
}

export function billOrder(
  terms: SubscriptionTerms,
  service: Manifest,
  expiresInSeconds: number,
): PaymentOrder {
  const { settlementCurrency, subscriptionId, channel, planId, encryption } = terms;
  return {
    // A subscription settles in the currency that its service had when it began.
    service: { ...service, settlementCurrency },
    amount: { value: terms.amount, currency: terms.currency },
    description: `${service.name}: ${terms.planName}`,
    subscriptionId,
    priceId: planId,
    encryption,
    channel,
    ...personalOf(terms),
    expiresInSeconds,
  };
}
