import { type Accounts, activeAccount, definitionOf } from '#libs/channels';
import type { ListedService } from '#libs/directory';
import type { Payment } from '../payments/payment.state.js';
import { listedPlans, listedPrices } from '../payments/service-rules.js';
import type { OfferView } from './payment-link.dto.js';

type Price = Pick<Payment, 'amount' | 'currency'>;

/** A live wallet takes one currency, and only once the merchant has connected it. */
export function offersOf(service: ListedService, accounts: Accounts | undefined): OfferView[] {
  const priced = ({ amount, currency }: Price): Pick<OfferView, 'amount' | 'channels'> => ({
    amount: { value: amount, currency },
    channels: service.acceptedChannels.filter(
      (channel) =>
        !service.livemode ||
        (activeAccount(accounts, channel) && definitionOf(channel).currency === currency),
    ),
  });
  return [
    ...listedPrices(service).map((price, price_index) => ({
      price_index,
      label: price.label,
      features: [],
      ...priced(price),
    })),
    ...listedPlans(service).map((plan) => ({
      plan_id: plan.planId,
      interval: plan.interval,
      label: plan.name,
      features: plan.features,
      ...priced(plan),
    })),
  ];
}

/** An order with its own price, payer or metadata is the merchant's: the link would make another. */
export function isOnOffer(service: ListedService, payment: Payment): boolean {
  const { amount, currency, subscriptionId, payer, metadata = {} } = payment;
  if (!service.takesPayments || payer || Object.keys(metadata).length > 0) return false;
  const prices: Price[] = subscriptionId ? listedPlans(service) : listedPrices(service);
  return prices.some((price) => price.amount === amount && price.currency === currency);
}
