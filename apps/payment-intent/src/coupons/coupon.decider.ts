import { COUPON_WEBHOOKS, type FieldsOf, type WebhookType } from '#libs/contracts';
import { hashJson, invalidField, Refusal, timestamp } from '#libs/kernel';
import {
  type Coupon,
  type CouponEvent,
  type CouponLimits,
  redemptionsLeft,
} from './coupon.state.js';
import type { Redemptions } from './redemptions.state.js';

export type CouponTerms = Omit<FieldsOf<'CouponCreated'>, 'createdAt'>;

export function webhookType({ type }: CouponEvent, after: Coupon): WebhookType | null {
  const isLast = type === 'CouponRedeemed' && redemptionsLeft(after) === 0;
  return isLast ? 'coupon.used_up' : COUPON_WEBHOOKS[type];
}

export function create(known: Coupon | undefined, terms: CouponTerms, now: number): CouponEvent[] {
  if (known) {
    const message = 'Another of your coupons has that code. End that one to use the code again.';
    throw new Refusal('duplicate_coupon_code', message, {
      field: 'code',
      coupon_id: known.couponId,
    });
  }
  return [{ type: 'CouponCreated', ...terms, createdAt: timestamp(now) }];
}

export function assertTerms(
  {
    percentOff,
    amountOff,
    expiresAt,
  }: { percentOff?: unknown; amountOff?: object; expiresAt?: string },
  now: number,
): void {
  if (percentOff === undefined && !amountOff) {
    throw invalidField('percent_off', 'is required, unless amount_off is given');
  }
  if (percentOff !== undefined && amountOff) {
    throw invalidField('amount_off', 'cannot be given with percent_off; send one of them');
  }
  assertFuture(expiresAt, now);
}

/** A limit that `changes` names as undefined is removed. */
export function update(
  coupon: Redemptions,
  changes: Partial<CouponLimits>,
  now: number,
): CouponEvent[] {
  if (coupon.endedAt) {
    const message = 'The coupon has ended, so it cannot change. Create another with the same code.';
    throw new Refusal('invalid_state', message, { current_status: 'ended' });
  }
  const { maxRedemptions, expiresAt, serviceIds } = coupon;
  const before = { maxRedemptions, expiresAt, serviceIds };
  const after = { ...before, ...changes };
  if (hashJson(after) === hashJson(before)) return [];
  if (after.expiresAt !== expiresAt) assertFuture(after.expiresAt, now);
  const promised = coupon.timesRedeemed + coupon.holds.units;
  if (after.maxRedemptions !== maxRedemptions && (after.maxRedemptions ?? Infinity) < promised) {
    throw invalidField(
      'max_redemptions',
      `must be at least ${promised}, the redemptions that are used or held by unpaid payments`,
    );
  }
  return [{ type: 'CouponUpdated', ...after, updatedAt: timestamp(now) }];
}

export function end({ endedAt }: Coupon, now: number): CouponEvent[] {
  return endedAt ? [] : [{ type: 'CouponEnded', endedAt: timestamp(now) }];
}

function assertFuture(expiresAt: string | undefined, now: number): void {
  if (expiresAt && Date.parse(expiresAt) <= now)
    throw invalidField('expires_at', 'must be in the future');
}
