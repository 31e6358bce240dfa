import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { dueHolds, type Payment } from '#libs/contracts';
import { Clock, existing, Logger, messageOf, Refusal } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { Payments } from '../payments/payments.js';
import { pseudonymOf } from '../stock/callers.js';
import { REVIEWED, rollBack } from '../stock/holds.decider.js';
import type { HeldStock, HoldRequest } from '../stock/stock-holds.js';
import { Coupons } from './coupons.js';
import { holdRedemption, reviewDue, settle } from './redemptions.decider.js';
import type { Redemptions } from './redemptions.state.js';

/** Keeps a coupon from starting more payments than it has redemptions, as stock holds do for units. */
@Injectable()
export class CouponHolds {
  constructor(
    private readonly coupons: Coupons,
    private readonly payments: Payments,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  async hold(coupon: Redemptions, request: HoldRequest): Promise<HeldStock> {
    const { couponId: id } = coupon;
    const callers = request.callers.map((caller) => pseudonymOf(caller, id, this.keyring));
    const demand = { ...request, callers, attemptId: randomUUID() };
    const undo = (isInDoubt: boolean): Promise<void> =>
      this.leftToLapse(
        id,
        this.coupons.change(id, ({ holds }) => rollBack(holds, demand, isInDoubt)),
      );
    const place = async (seen: Redemptions, reviewed: number): Promise<Redemptions> => {
      await this.reviewDue(seen, reviewed);
      return this.coupons.change(id, (latest, now) => holdRedemption(latest, demand, now));
    };
    try {
      const after = await place(coupon, REVIEWED.usually).catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
        return place(this.coupons.repository.cached(id) ?? coupon, REVIEWED.beforeRefusing);
      });
      return { isLimited: after.maxRedemptions !== undefined, rollBack: () => undo(false) };
    } catch (error) {
      if (!(error instanceof Refusal)) await undo(true);
      throw error;
    }
  }

  /** Records the payment's outcome on its coupon, if it has both. */
  async settle(payment: Payment): Promise<void> {
    if (!payment.discount || payment.status === 'pending') return;
    await this.coupons.change(payment.discount.couponId, (coupon) => settle(coupon, payment));
  }

  /** For a request that has done its work, and need not fail for this. Never rejects. */
  trySettling(payment: Payment): Promise<void> {
    return this.leftToLapse(payment.discount?.couponId, this.settle(payment));
  }

  /** Does not wait for the bus, so that a merchant who has seen a payment succeed sees it counted. */
  async bringUpToDate(coupon: Redemptions): Promise<Redemptions> {
    if (coupon.holds.units === 0) return coupon;
    const { couponId } = coupon;
    const held = coupon.holds.byPayment.keySeq().take(REVIEWED.beforeRefusing).toArray();
    for (const payment of await Promise.all(held.map((id) => this.payments.find(coupon, id)))) {
      if (payment) await this.settle(payment);
    }
    await this.reviewDue(
      existing(await this.coupons.repository.load(couponId)),
      REVIEWED.beforeRefusing,
    );
    return this.coupons.get(coupon, couponId);
  }

  private async reviewDue(coupon: Redemptions, most: number): Promise<void> {
    const reviews = dueHolds(coupon.holds, this.clock.now())
      .take(most)
      .map(async (due) => {
        const payment = await this.payments.find(coupon, due.paymentIntentId);
        await this.coupons.change(coupon.couponId, (latest, now) =>
          reviewDue(latest, due, payment, now),
        );
      });
    await Promise.all(reviews);
  }

  /** A hold that is left behind is settled when it is due. */
  private async leftToLapse(id: string | undefined, work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) =>
      this.logger.warn(
        { coupon_id: id, cause: messageOf(error) },
        'a coupon hold was left to lapse',
      ),
    );
  }
}
