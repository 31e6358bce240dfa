import { type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { existing } from '#libs/kernel';

export const COUPON_STATUSES = ['active', 'used_up', 'expired', 'ended'] as const;

export type CouponEvent = EventIn<'coupon'>;
export type CouponLimits = Omit<FieldsOf<'CouponUpdated'>, 'updatedAt'>;

export interface Coupon extends FieldsOf<'CouponCreated'> {
  timesRedeemed: number;
  /** What its redemptions took off, in minor units, by currency. */
  discounted: Record<string, number>;
  endedAt?: string;
  /** Always empty: its webhooks are about the account. */
  serviceId: string;
  webhookCount: number;
  updatedAt: string;
}

/** The documents of the `coupons` read model. Decisions need `REDEMPTIONS_FOLD`. */
export const COUPON_FOLD = foldOf('coupon', evolveCoupon);

export function evolveCoupon(coupon: Coupon | undefined, event: CouponEvent): Coupon {
  if (event.type === 'CouponCreated') {
    const { type, ...terms } = event;
    const start = { timesRedeemed: 0, discounted: {}, serviceId: '', webhookCount: 0 };
    return { ...terms, ...start, updatedAt: event.createdAt };
  }
  const before = existing(coupon);
  switch (event.type) {
    case 'CouponUpdated': {
      const { maxRedemptions, expiresAt, serviceIds, updatedAt } = event;
      return { ...before, maxRedemptions, expiresAt, serviceIds, updatedAt };
    }
    case 'CouponEnded':
      return { ...before, endedAt: event.endedAt, updatedAt: event.endedAt };
    case 'CouponRedeemed': {
      const { amount, currency } = event;
      const total = (before.discounted[currency] ?? 0) + amount;
      const discounted = { ...before.discounted, [currency]: total };
      return { ...before, timesRedeemed: before.timesRedeemed + 1, discounted };
    }
    case 'WebhookRaised':
      return { ...before, webhookCount: event.sequence };
    case 'StockHeld':
    case 'StockHoldsEnded':
      return before;
  }
}

/** Counts those that unpaid payments hold as left. */
export function redemptionsLeft({ maxRedemptions = Infinity, timesRedeemed }: Coupon): number {
  return maxRedemptions - timesRedeemed;
}

export function statusOf(coupon: Coupon, now: number): (typeof COUPON_STATUSES)[number] {
  if (coupon.endedAt) return 'ended';
  if (coupon.expiresAt && now >= Date.parse(coupon.expiresAt)) return 'expired';
  return redemptionsLeft(coupon) > 0 ? 'active' : 'used_up';
}
