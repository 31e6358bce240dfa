import { Controller } from '@nestjs/common';
import { Ctx } from '@nestjs/microservices';
import { streamId } from '#libs/events';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/workers';
import { Payments } from '../payments/payments.js';
import { Subscriptions } from './subscriptions.js';

@Controller()
export class PaymentOutcomesConsumer {
  constructor(
    private readonly payments: Payments,
    private readonly subscriptions: Subscriptions,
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
    // A first payment outlives a subscription whose creation failed halfway.
    const subscription =
      payment.subscriptionId && (await this.subscriptions.repository.load(payment.subscriptionId));
    if (subscription) await this.subscriptions.takeOutcome(payment);
  }
}
