import { Injectable } from '@nestjs/common';
import type { Payment, Promised } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import { CouponHolds } from '../coupons/coupon-holds.js';
import { Discounts } from '../coupons/discounts.js';
import type { Redemptions } from '../coupons/redemptions.state.js';
import { type HeldStock, type HoldRequest, StockHolds } from '../stock/stock-holds.js';

interface Sale extends Scope, Promised {
  coupon?: Redemptions;
  /** Set if the coupon makes it free. */
  freeQuantity?: number;
}

/** All that an unpaid payment keeps from others: units of stock, and a coupon's redemption. */
@Injectable()
export class PaymentHolds {
  constructor(
    private readonly stock: StockHolds,
    private readonly coupons: CouponHolds,
    private readonly discounts: Discounts,
  ) {}

  /** Holds all of it, or none. */
  async hold({ coupon, freeQuantity, ...sale }: Sale, request: HoldRequest): Promise<HeldStock> {
    if (!coupon) return this.stock.hold(sale, request);
    // A free copy is never left unpaid, so its caller's purchases are counted, and not their holds.
    const counted = freeQuantity ? { ...request, callers: [] } : request;
    const held = [await this.coupons.hold(coupon, counted)];
    const rollBack = async (): Promise<void> => {
      for (const one of held) await one.rollBack();
    };
    try {
      held.push(await this.stock.hold(sale, counted));
      const isLimited = held.some((one) => one.isLimited);
      if (freeQuantity && isLimited)
        await this.discounts.admitFreeCopy(coupon, freeQuantity, request.callers);
      return { isLimited, rollBack };
    } catch (error) {
      await rollBack();
      throw error;
    }
  }

  /** Frees what a payment held, once it has ended unpaid. Never rejects. */
  async releaseIfOver(payment: Payment): Promise<void> {
    await this.stock.releaseIfOver(payment);
    await this.coupons.trySettling(payment);
  }
}
