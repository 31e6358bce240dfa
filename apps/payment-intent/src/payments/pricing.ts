import { Injectable } from '@nestjs/common';
import { type Manifest, NO_CHANNEL } from '#libs/contracts';
import type { Quoter } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import type { Money } from '#libs/money';
import { Discounts } from '../coupons/discounts.js';
import type { Redemptions } from '../coupons/redemptions.state.js';
import type { CreatePayment } from './payment.decider.js';
import type { PaymentOrder } from './payment-order.js';

export type Price = Pick<
  CreatePayment,
  | 'amount'
  | 'currency'
  | 'discount'
  | 'channel'
  | 'charged'
  | 'settlementAmount'
  | 'settlementCurrency'
  | 'settlementRate'
>;

/** Works out what an order costs, and through which wallet. */
@Injectable()
export class Pricing {
  constructor(private readonly discounts: Discounts) {}

  async of(
    order: PaymentOrder,
    quoter: Quoter,
    callers: string[],
  ): Promise<{ price: Price; coupon?: Redemptions }> {
    const { service, amount: unit, quantity = 1, coupon: code, isTrial } = order;
    const { currency } = unit;
    const subtotal = { value: unit.value * quantity, currency };
    const applied =
      code === undefined
        ? undefined
        : await this.discounts.apply(service, code, { subtotal, quantity, isTrial }, callers);
    const { coupon, discount } = applied ?? {};
    const amount = { value: subtotal.value - (discount?.amount ?? 0), currency };
    const price = { amount: amount.value, currency, discount };
    if (amount.value === 0) {
      // As after a trial, the renewals have to be payable.
      if (order.subscriptionId) await quoter.quote(service, unit, existing(order.channel));
      const nothing = { settlementAmount: 0, settlementCurrency: currency, settlementRate: '1' };
      return { coupon, price: { ...price, ...nothing, channel: NO_CHANNEL } };
    }
    const channel = order.channel ?? (await defaultChannel(service, amount, quoter));
    const quote = await (channel === NO_CHANNEL
      ? quoter.forAnyChannel(service, amount)
      : quoter.quote(service, amount, channel));
    const waived = isTrial && { amount: 0, settlementAmount: 0, charged: undefined };
    return { coupon, price: { ...price, ...quote, ...waived, channel } };
  }
}

/** The first channel that can take the amount, or else the first accepted one, whose refusal says why. */
export async function defaultChannel(
  service: Manifest,
  amount: Money | undefined,
  quoter: Quoter,
): Promise<string> {
  const [first] = amount ? await quoter.payable(service, amount) : [];
  return first?.channel ?? existing(service.acceptedChannels[0]);
}
