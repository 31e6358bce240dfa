import type { FieldsOf } from '#libs/contracts';
import type { ListedService } from '#libs/domain/directory';
import { derivedId, scopeOf } from '#libs/kernel';
import type { PaymentOrder } from '../payments/payment-creator.js';

export type Terms = Omit<FieldsOf<'SubscriptionCreated'>, 'firstPaymentId' | 'createdAt'>;

/** The same for every try at one bill, so that a crash in between cannot make two payments. */
export function billId(terms: Terms, bill: number): string {
  const { subscriptionId, planId, amount, currency, channel, payer, metadata } = terms;
  return derivedId('pi', {
    subscriptionId,
    planId,
    amount,
    currency,
    channel,
    payer,
    metadata,
    bill,
  });
}

export function billOrder(
  terms: Terms,
  service: ListedService,
  expiresInSeconds: number,
): PaymentOrder {
  const { serviceId: id, settlementCurrency, subscriptionId, channel, payer, metadata } = terms;
  return {
    service: {
      ...scopeOf(terms),
      id,
      name: service.name,
      settlementCurrency,
      acceptedChannels: service.acceptedChannels,
      fulfillment: service.fulfillment,
    },
    amount: { value: terms.amount, currency: terms.currency },
    description: `${service.name}: ${terms.planName}`,
    subscriptionId,
    priceId: terms.planId,
    channel,
    payer,
    metadata,
    expiresInSeconds,
  };
}
