import { dueHolds, type Payment, withoutHold, reviewHold } from '#libs/contracts';
import type { Refusal } from '#libs/kernel';
import { allowanceRefusal, type Demand, hold, release } from '../stock/holds.decider.js';
import { type CouponEvent, redemptionsLeft } from './coupon.state.js';
import { invalidCoupon, lapseOf } from './discount.decider.js';
import type { Redemptions } from './redemptions.state.js';

/** A code often goes to one office or class, so a network may hold its share of this many. */
const SHARED_AS_AT_LEAST = 100;

export type RedemptionDemand = Omit<Demand, 'name' | 'quantity'>;
export type Outcome = Pick<
  Payment,
  'paymentIntentId' | 'status' | 'expiresAt' | 'succeededAt' | 'discount' | 'currency'
>;

/** Why no redemption can be had, if `held` of those that are left are held for others. */
function shortageOf(coupon: Redemptions, held: number): Refusal | undefined {
  const left = redemptionsLeft(coupon);
  if (left <= 0) return invalidCoupon('used_up', 'has been used up');
  if (left > held) return undefined;
  return invalidCoupon(
    'used_up',
    'is used up for now: unpaid payments hold all that is left of it',
  );
}

/** For a quote, which stores nothing: a hold that is due is taken to have ended. */
export function expectedShortage(
  coupon: Redemptions,
  replacedId: string | undefined,
  now: number,
): Refusal | undefined {
  const others = withoutHold(coupon.holds, replacedId ?? '');
  const hasLapsed = dueHolds(others, now).some(
    ({ expiresAt = '' }) => Date.parse(expiresAt) <= now,
  );
  return shortageOf(coupon, others.units - Number(hasLapsed));
}

export function holdRedemption(
  coupon: Redemptions,
  demand: RedemptionDemand,
  now: number,
): CouponEvent[] {
  const { paymentIntentId, replacedId = paymentIntentId } = demand;
  // Another try at the same payment has gone through.
  if (isRemembered(coupon, paymentIntentId)) return [];
  const wanted = { ...demand, name: 'this coupon', quantity: 1 };
  const others = [paymentIntentId, replacedId].reduce(withoutHold, coupon.holds);
  const refusal =
    lapseOf(coupon, now) ??
    shortageOf(coupon, others.units) ??
    allowanceRefusal(others, wanted, Math.max(SHARED_AS_AT_LEAST, redemptionsLeft(coupon)));
  if (refusal) throw refusal;
  return hold(coupon.holds, wanted, now);
}

/**
 * Counts a payment that has succeeded, once, and frees the hold of one that has ended unpaid. One that
 * is paid late has lost its hold, and is counted even past the limit, since its money has been taken.
 */
export function settle(coupon: Redemptions, payment: Outcome): CouponEvent[] {
  const { paymentIntentId, status, succeededAt: paidAt, discount, currency } = payment;
  const released = release(coupon.holds, paymentIntentId);
  // A later try at the same payment may have had another coupon.
  if (discount?.couponId !== coupon.couponId) return released;
  if (status === 'pending') return [];
  if (paidAt === undefined || isRemembered(coupon, paymentIntentId)) return released;
  const isReplay = released.length === 0 && Date.parse(paidAt) <= coupon.forgottenUntil;
  if (isReplay) return [];
  return [{ type: 'CouponRedeemed', paymentIntentId, amount: discount.amount, currency, paidAt }];
}

/** `payment` was read after the hold was seen to be due, and is undefined if it was never stored. */
export function reviewDue(
  coupon: Redemptions,
  seen: { paymentIntentId: string; heldAt: string },
  payment: Outcome | undefined,
  now: number,
): CouponEvent[] {
  const due = coupon.holds.byPayment.get(seen.paymentIntentId);
  if (due?.heldAt !== seen.heldAt) return [];
  const settled = payment ? settle(coupon, payment) : [];
  return settled.length > 0 ? settled : [reviewHold(due, payment, now)];
}

function isRemembered({ recent }: Redemptions, id: string): boolean {
  return recent.some(({ paymentIntentId }) => paymentIntentId === id);
}
