import type { Discount } from '#libs/contracts';
import { existing, Refusal } from '#libs/kernel';
import { type Money, percentOf } from '#libs/money';
import { type Coupon, statusOf } from './coupon.state.js';

export interface Purchase {
  serviceId: string;
  subtotal: Money;
  quantity: number;
  /** The most units that a coupon of 100% may give. */
  maxFreeQuantity: number;
  isTrial?: boolean;
}

export function invalidCoupon(
  reason: 'unknown' | 'expired' | 'used_up' | 'not_applicable',
  problem: string,
): Refusal {
  return new Refusal('invalid_coupon', `coupon ${problem}.`, { field: 'coupon', reason });
}

/** To a buyer, one that the merchant has ended is one that has expired. */
export function lapseOf(coupon: Coupon, now: number): Refusal | undefined {
  const status = statusOf(coupon, now);
  if (status === 'ended') return invalidCoupon('expired', 'has been ended by the seller');
  return status === 'expired' ? invalidCoupon('expired', 'has expired') : undefined;
}

/** What the coupon takes off the whole purchase. Whether a redemption is left is decided apart. */
export function discountOn(coupon: Coupon, purchase: Purchase, now: number): Discount {
  const lapse = lapseOf(coupon, now);
  if (lapse) throw lapse;
  const mismatch = mismatchOf(coupon, purchase);
  if (mismatch) throw invalidCoupon('not_applicable', mismatch);
  const { couponId, code, percentOff, amountOff } = coupon;
  const { value } = purchase.subtotal;
  const amount = amountOff
    ? Math.min(amountOff.value, value)
    : percentOf(value, existing(percentOff));
  return { couponId, code, amount };
}

function mismatchOf(coupon: Coupon, purchase: Purchase): string | undefined {
  const { serviceIds, amountOff, percentOff } = coupon;
  const { serviceId, subtotal, quantity, maxFreeQuantity, isTrial } = purchase;
  if (serviceIds.length > 0 && !serviceIds.includes(serviceId)) return 'is not for this service';
  if (amountOff && amountOff.currency !== subtotal.currency) {
    return `takes an amount off prices in ${amountOff.currency}, and this one is in ${subtotal.currency}`;
  }
  if (isTrial) {
    return "covers a plan's first payment, and a trial's is free already. Send trial: false, or no coupon";
  }
  return percentOff === '100' && quantity > maxFreeQuantity
    ? `makes the purchase free, so quantity must be at most ${maxFreeQuantity}`
    : undefined;
}
