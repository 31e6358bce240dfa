import { Controller } from '@nestjs/common';
import { Ctx } from '@nestjs/microservices';
import { streamId } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { StockHolds } from '../stock/stock-holds.js';
import { Subscriptions } from '../subscriptions/subscriptions.js';
import { Payments } from './payments.js';

@Controller()
export class PaymentOutcomesConsumer {
  constructor(
    private readonly payments: Payments,
    private readonly subscriptions: Subscriptions,
    private readonly stock: StockHolds,
  ) {}

  @OnEvent(
    'payment-intent',
    'PaymentSucceeded',
    'PaymentFailed',
    'PaymentExpired',
    'PaymentCancelled',
    'RefundSucceeded',
  )
  async settled(@Ctx() { stream }: EventSource): Promise<void> {
    const payment = existing(
      await this.payments.repository.load(existing(streamId('payment', stream))),
    );
    await this.stock.releaseIfOver(payment);
    // The subscription is missing if its creation failed after its first payment was made.
    const subscription =
      payment.subscriptionId && (await this.subscriptions.repository.load(payment.subscriptionId));
    if (subscription) await this.subscriptions.applyOutcome(payment);
  }
}
