import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import type { Discount, Manifest } from '#libs/contracts';
import { Clock, DAY_MS, MINUTE_MS, scopeKey } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { assertAllowed, enforceRateLimit } from '#libs/runtime/http';
import { Metrics, modeOf, MODES } from '#libs/runtime/telemetry';
import { CouponCodes } from './coupon-codes.js';
import type { Coupon } from './coupon.state.js';
import { discountOn, invalidCoupon, type Purchase } from './discount.decider.js';
import type { Redemptions } from './redemptions.state.js';

const GUESS_LIMIT = {
  limit: 20,
  windowMs: 10 * MINUTE_MS,
  of: 'unknown coupon codes from one network',
};
/** Many buyers share an address, so the allowance grows with the coupon's limit. */
const FREE_UNITS = { least: 10, shareOfLimit: 10 };

export interface AppliedCoupon {
  coupon: Redemptions;
  discount: Discount;
}

/** Turns what a buyer typed into a discount. `callers` are as `callersOf` gives them: none for the seller. */
@Injectable()
export class Discounts {
  private readonly unknownCodes: Counter<'mode'>;

  constructor(
    metrics: Metrics,
    private readonly codes: CouponCodes,
    private readonly rateLimiter: RateLimiter,
    private readonly clock: Clock,
  ) {
    this.unknownCodes = metrics.counter(
      'coupon_unknown_codes_total',
      'Coupon codes tried that name no coupon',
      {
        mode: MODES,
      },
    );
  }

  async apply(
    service: Manifest,
    code: string,
    order: Pick<Purchase, 'subtotal' | 'quantity' | 'isTrial'>,
    callers: string[],
  ): Promise<AppliedCoupon> {
    const coupon = await this.codes.find(service, code);
    if (!coupon) this.unknownCodes.inc({ mode: modeOf(service) });
    for (const [at, caller] of callers.entries()) {
      const key = `coupon-guesses:${scopeKey(service)}:${caller}`;
      const rule = { ...GUESS_LIMIT, limit: GUESS_LIMIT.limit * (at + 1) };
      // At the limit a right code is refused too, or the refusal would tell it from a wrong one.
      assertAllowed(
        await this.rateLimiter[coupon ? 'peek' : 'take'](key, rule, this.clock.now()),
        rule,
      );
    }
    if (!coupon) throw invalidCoupon('unknown', "is not one of this seller's codes");
    // A buyer may ask for 100 units unless the merchant says otherwise, but not for nothing.
    const maxFreeQuantity = callers.length > 0 ? (service.maxQuantity ?? 1) : Infinity;
    const purchase = { ...order, serviceId: service.serviceId, maxFreeQuantity };
    return { coupon, discount: discountOn(coupon, purchase, this.clock.now()) };
  }

  /** Counts a free purchase of something that can run out, so that one visitor cannot take it all. */
  async admitFreeCopy(coupon: Coupon, quantity: number, callers: string[]): Promise<void> {
    const { least, shareOfLimit } = FREE_UNITS;
    const units = Math.max(least, (coupon.maxRedemptions ?? 0) / shareOfLimit);
    for (const [at, caller] of callers.entries()) {
      const limit = Math.ceil((units * (at + 1)) / quantity);
      const rule = {
        limit,
        windowMs: DAY_MS,
        of: 'free purchases with this coupon from one network',
      };
      await enforceRateLimit(
        this.rateLimiter,
        `free-copies:${coupon.couponId}:${caller}`,
        rule,
        this.clock.now(),
      );
    }
  }
}
