import { hashJson } from '#libs/kernel';
import type { Money } from '#libs/money';
import type { Fulfillment } from '../catalogue.js';
import { blocksOf, type Promised } from '../delivery/promised.js';
import type { ServiceTerms } from './manifest.state.js';

type PricedTerms = Pick<ServiceTerms, 'paymentMethods' | 'oneTimePrices' | 'plans'>;

export type OneTimePrice = PricedTerms['oneTimePrices'][number];
export type Plan = PricedTerms['plans'][number];

/** A one-time price or a plan that is on sale. No two of a service have the same id. */
export interface ListedPrice {
  id: string;
  amount: Money;
  label?: string;
  plan?: Plan;
}

/**
 * Makes up an id for each price that has none. Those stored by release 0.1.0 get theirs whenever they
 * are read, so what goes into the hash is part of the stored format.
 */
export function withPriceIds(
  prices: OneTimePrice[],
  revision = 1,
): (OneTimePrice & { id: string })[] {
  const taken = new Set(prices.map(({ id }) => id));
  const newId = ({ amount, currency, label }: OneTimePrice): string => {
    for (let twin = 0; ; twin++) {
      const id = `price_${hashJson({ amount, currency, label, revision, twin }).slice(0, 12)}`;
      if (taken.has(id)) continue;
      taken.add(id);
      return id;
    }
  };
  return prices.map((price) => ({ ...price, id: price.id ?? newId(price) }));
}

export function listedOneTimePrices(terms: PricedTerms): ListedPrice[] {
  if (!terms.paymentMethods.includes('one_time')) return [];
  return withPriceIds(terms.oneTimePrices).map(({ id, amount: value, currency, label }) => ({
    id,
    amount: { value, currency },
    label,
  }));
}

export function listedPlans(terms: PricedTerms): ListedPrice[] {
  if (!terms.paymentMethods.includes('subscription')) return [];
  return terms.plans.map((plan) => ({
    id: plan.planId,
    amount: { value: plan.amount, currency: plan.currency },
    label: plan.name,
    plan,
  }));
}

/** The one-time prices in their order, and then the plans. */
export function listedPrices(terms: PricedTerms): ListedPrice[] {
  return [...listedOneTimePrices(terms), ...listedPlans(terms)];
}

/** What a payment at that price is promised. One at no listed price gets the service's own block. */
export function promisedBy(terms: ServiceTerms, priceId: string | undefined): Promised {
  const { bundle } =
    terms.oneTimePrices.find(({ id }) => id !== undefined && id === priceId) ??
    terms.plans.find(({ planId }) => planId === priceId) ??
    {};
  return bundle ? { bundle } : { fulfillment: terms.fulfillment };
}

export function blocksFor(terms: ServiceTerms, priceId: string | undefined): Fulfillment[] {
  return blocksOf(promisedBy(terms, priceId));
}

/** The service's own block, and those of all its prices and plans, on sale or not. */
export function allBlocksOf(
  terms: Pick<ServiceTerms, 'fulfillment' | 'oneTimePrices' | 'plans'>,
): Fulfillment[] {
  return [terms, ...terms.oneTimePrices, ...terms.plans].flatMap(blocksOf);
}

export const MAX_QUANTITY = 100;
