import { Injectable } from '@nestjs/common';
import { ServiceDirectory } from '#libs/domain/directory';
import { Clock, existing, Logger, MINUTE_MS, Refusal, SECOND_MS } from '#libs/kernel';
import { Workers } from '#libs/runtime/event-sourcing';
import { PaymentCreator } from '../payments/payment-creator.js';
import { cancelIfPending } from '../payments/payment.decider.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { billId, billOrder } from './bill-order.js';
import {
  bill,
  billableUntil,
  cancel,
  dueAt,
  endIfDue,
  unwantedPaymentId,
} from './subscription.decider.js';
import type { Subscription } from './subscription.state.js';
import { Subscriptions } from './subscriptions.js';
import { SUBSCRIPTIONS } from './subscriptions.projection.js';

/** Makes the payment for each new period, and cancels one that is no longer wanted. */
@Injectable()
export class Billing {
  constructor(
    workers: Workers,
    private readonly subscriptions: Subscriptions,
    private readonly payments: Payments,
    private readonly creator: PaymentCreator,
    private readonly presenter: PaymentPresenter,
    private readonly services: ServiceDirectory,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    workers.runJobs({
      service: 'payment-intent',
      queue: SUBSCRIPTIONS.name,
      concurrency: 64,
      laneConcurrency: 16,
      run: (id) =>
        this.catchUp(id).then(dueAt, (error: unknown) => {
          if (!(error instanceof Refusal)) throw error;
          logger.warn({ subscription_id: id, code: error.code }, 'renewal postponed');
          return clock.now() + MINUTE_MS;
        }),
    });
  }

  /** Rejects with a `Refusal` if the channel, a rate or the goods are unavailable. */
  async catchUp(id: string): Promise<Subscription> {
    const { subscriptions } = this;
    let subscription = await subscriptions.bringUpToDate(
      existing(await subscriptions.repository.load(id)),
    );
    const unwanted = unwantedPaymentId(subscription);
    if (unwanted) {
      await this.payments.change(unwanted, cancelIfPending);
      subscription = await subscriptions.bringUpToDate(subscription);
    }
    const now = this.clock.now();
    const until = billableUntil(subscription, now);
    return until === undefined
      ? subscription
      : this.bill(subscription, Math.ceil((until - now) / SECOND_MS));
  }

  private async bill(subscription: Subscription, expiresInSeconds: number): Promise<Subscription> {
    const { subscriptionId: id, serviceId, bills } = subscription;
    const service = existing(await this.services.find(subscription, serviceId));
    if (service.status === 'deleted') {
      await this.subscriptions.change(id, (latest, now) => cancel(latest, true, now));
      return this.subscriptions.change(id, endIfDue);
    }
    const paymentId = billId(subscription, bills + 1);
    const payment = await this.creator.ensure(
      paymentId,
      billOrder(subscription, service, expiresInSeconds),
    );
    const after = await this.subscriptions.change(
      id,
      (latest, now) => (latest.bills === bills ? bill(latest, paymentId, now) : []),
      await this.presenter.present(payment),
    );
    // It was cancelled while the payment was being made.
    if (after.bills === bills) await this.payments.change(paymentId, cancelIfPending);
    // A payment from an interrupted try may already have its outcome.
    return this.subscriptions.bringUpToDate(after);
  }
}
