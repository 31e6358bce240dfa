import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { type Coupon, COUPON_FOLD, type CouponEvent } from './coupon.state.js';

export const COUPONS: Projection<Coupon, CouponEvent> = {
  name: 'coupons',
  fold: COUPON_FOLD,
  indexes: (coupon) => [{ index: scopeKey(coupon), score: Date.parse(coupon.createdAt) }],
};
