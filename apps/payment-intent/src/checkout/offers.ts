import { listedPrices, type Manifest, type Payment, takesPayments } from '#libs/contracts';
import type { Quoter } from '#libs/domain/directory';
import { isSameAmount } from '#libs/money';
import { presentCharge } from '../payments/payment.dto.js';
import type { OfferView } from './payment-link.dto.js';

export function offersOf(
  service: Manifest,
  quoter: Quoter,
  hasTrials: boolean,
): Promise<OfferView[]> {
  const offers = listedPrices(service).map(async ({ id, amount, label, plan }, at) => {
    const ways = await quoter.payable(service, amount);
    return {
      price_id: id,
      ...(plan ? { plan_id: id, interval: plan.interval } : { price_index: at }),
      trial_days: hasTrials ? plan?.trialDays : undefined,
      label,
      features: plan?.features ?? [],
      amount,
      channels: ways.map(({ channel }) => channel),
      charges: ways.flatMap(({ channel, quote: { charged } }) =>
        charged ? [Object.assign(presentCharge(charged), { channel })] : [],
      ),
    };
  });
  return Promise.all(offers);
}

/**
 * Whether the payment link sells the same thing. It cannot copy a custom price, payer's id or
 * metadata. A plan is the same at any price, since a subscriber may come back years later.
 */
export function isOnOffer(service: Manifest, payment: Payment): boolean {
  const { amount: value, currency, priceId, subscriptionId, payer, metadata = {} } = payment;
  const hasIds = (payer?.agentId ?? payer?.humanId) !== undefined;
  if (!takesPayments(service) || hasIds || Object.keys(metadata).length > 0) return false;
  return listedPrices(service).some(
    ({ id, amount, plan }) =>
      id === (priceId ?? id) &&
      Boolean(plan) === Boolean(subscriptionId) &&
      (plan?.planId === (priceId ?? '') || isSameAmount(amount, { value, currency })),
  );
}
