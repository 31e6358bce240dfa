import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { blocksOf, demandsOf, type PaymentEvent, streamId } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { CouponHolds } from '../coupons/coupon-holds.js';
import { StockHolds } from '../stock/stock-holds.js';
import { Subscriptions } from '../subscriptions/subscriptions.js';
import { Payments } from './payments.js';

@Controller()
export class PaymentOutcomesConsumer {
  constructor(
    private readonly payments: Payments,
    private readonly subscriptions: Subscriptions,
    private readonly stock: StockHolds,
    private readonly coupons: CouponHolds,
  ) {}

  @OnEvent(
    'payment-intent',
    'PaymentSucceeded',
    'PaymentFailed',
    'PaymentExpired',
    'PaymentCancelled',
    'RefundSucceeded',
  )
  async settled(@Payload() event: PaymentEvent, @Ctx() { stream }: EventSource): Promise<void> {
    // A paid payment's holds end when its units are taken.
    if (
      event.type === 'PaymentSucceeded' &&
      event.merchantId &&
      !event.subscriptionId &&
      !event.couponId
    )
      return;
    const id = existing(streamId('payment', stream));
    const terms = existing(await this.payments.repository.loadAtLeast(id, 0));
    const { subscriptionId, discount } = terms;
    if (!subscriptionId && !discount && demandsOf(terms, blocksOf(terms)).size === 0) return;
    const payment = existing(await this.payments.repository.load(id));
    await this.stock.releaseIfOver(payment);
    await this.coupons.settle(payment);
    // The subscription is missing if its creation failed after its first payment was made.
    const subscription =
      subscriptionId && (await this.subscriptions.repository.load(subscriptionId));
    if (subscription) await this.subscriptions.applyOutcome(payment);
  }
}
