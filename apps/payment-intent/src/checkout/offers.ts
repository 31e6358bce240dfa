import { Injectable } from '@nestjs/common';
import {
  allBlocksOf,
  blocksFor,
  type Fulfillment,
  type ListedPrice,
  listedPrices,
  type Manifest,
  MAX_QUANTITY,
  type Payment,
  subtotalOf,
  takesPayments,
} from '#libs/contracts';
import type { Quoter } from '#libs/domain/directory';
import { isSameAmount } from '#libs/money';
import { presentCharge } from '../payments/payment.dto.js';
import type { IncludedView, OfferView, PaymentLinkView } from './payment-link.dto.js';
import { Trials } from './trials.js';

type Offered = Pick<PaymentLinkView, 'status' | 'pause_reason' | 'offers'>;

/** What a payment link offers. */
@Injectable()
export class Offers {
  constructor(private readonly trials: Trials) {}

  /** A price whose file cannot be delivered is left out. With none left, the link is paused. */
  async of(service: Manifest, quoter: Quoter): Promise<Offered> {
    if (!takesPayments(service)) return { status: 'paused', offers: [] };
    const prices = listedPrices(service);
    const all = await Promise.all(
      prices.map((price, at) => this.offer(service, price, at, quoter)),
    );
    const offers = all.filter((offer) => offer !== undefined);
    const own = blocksFor(service, undefined);
    const hasPrices = prices.length > 0;
    if (hasPrices ? offers.length === 0 : await quoter.goodsRefusal(own)) {
      const refusal = await quoter.goodsRefusal(allBlocksOf(service));
      const pause_reason = refusal?.code === 'taken_down' ? 'taken_down' : 'goods_unavailable';
      return { status: 'paused', pause_reason, offers };
    }
    const isSoldOut = hasPrices
      ? offers.every(({ sold_out }) => sold_out)
      : (await quoter.timesInStock(own)) === 0;
    return { status: isSoldOut ? 'sold_out' : 'open', offers };
  }

  private async offer(
    service: Manifest,
    { id, amount, label, plan }: ListedPrice,
    at: number,
    quoter: Quoter,
  ): Promise<OfferView | undefined> {
    const blocks = blocksFor(service, id);
    if (await quoter.goodsRefusal(blocks)) return undefined;
    const ways = await quoter.payable(service, amount);
    const inStock = await quoter.timesInStock(blocks);
    const most = plan ? 1 : (service.maxQuantity ?? (blocks.some(isCounted) ? MAX_QUANTITY : 1));
    return {
      price_id: id,
      ...(plan ? { plan_id: id, interval: plan.interval } : { price_index: at }),
      trial_days: plan && (await this.trials.daysOf(service, plan, quoter)),
      label,
      features: plan?.features ?? [],
      amount,
      ...waysToPay(ways),
      includes: blocks.flatMap((block) => included(block, plan !== undefined)),
      max_quantity: Math.max(1, Math.min(most, inStock)),
      sold_out: inStock === 0,
    };
  }
}

/** People buy several keys or licences, and seldom two copies of a file. */
function isCounted({ deliveryType }: Fulfillment): boolean {
  return deliveryType === 'keys' || deliveryType === 'license';
}

function included({ deliveryType, filename, items }: Fulfillment, isPlan: boolean): IncludedView[] {
  if (deliveryType === 'signed_url') return [{ type: 'file', name: filename, quantity: 1 }];
  if (items.length === 0) return [{ type: 'other', name: filename, quantity: 1 }];
  return items.map(({ name, quantity, license }) => ({
    type: license ? 'license' : 'keys',
    name: name || undefined,
    quantity,
    max_activations: license?.maxActivations,
    valid_days: isPlan ? undefined : license?.validDays,
  }));
}

export function waysToPay(
  ways: Awaited<ReturnType<Quoter['payable']>>,
): Pick<OfferView, 'channels' | 'charges'> {
  return {
    channels: ways.map(({ channel }) => channel),
    charges: ways.flatMap(({ channel, quote: { charged } }) =>
      charged ? [Object.assign(presentCharge(charged), { channel })] : [],
    ),
  };
}

/**
 * Whether the payment link sells the same thing. It cannot copy a custom price, payer's id,
 * metadata or key for encryption. A plan is the same at any price, since a subscriber may come back years later.
 */
export function isOnOffer(service: Manifest, payment: Payment): boolean {
  const { currency, priceId, subscriptionId, payer, metadata = {}, quantity = 1 } = payment;
  const value = subtotalOf(payment) / quantity;
  const hasIds = (payer?.agentId ?? payer?.humanId) !== undefined;
  const isCustom = hasIds || Object.keys(metadata).length > 0 || payment.encryption !== undefined;
  if (!takesPayments(service) || isCustom) return false;
  return listedPrices(service).some(
    ({ id, amount, plan }) =>
      id === (priceId ?? id) &&
      Boolean(plan) === Boolean(subscriptionId) &&
      (plan?.planId === (priceId ?? '') || isSameAmount(amount, { value, currency })),
  );
}
