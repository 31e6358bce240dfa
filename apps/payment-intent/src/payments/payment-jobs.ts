import { Injectable } from '@nestjs/common';
import { existing } from '#libs/kernel';
import { Workers } from '#libs/runtime/event-sourcing';
import { OrderWatcher } from '../channels/order-watcher.js';
import { RefundSender } from '../refunds/refund-sender.js';
import { dueAt, expire } from './payment.decider.js';
import { Payments } from './payments.js';
import { PAYMENTS } from './payments.projection.js';

/** A payment's timer job: polls orders at their channel, expires payments, and sends refunds. */
@Injectable()
export class PaymentJobs {
  constructor(
    workers: Workers,
    private readonly payments: Payments,
    private readonly watcher: OrderWatcher,
    private readonly refunds: RefundSender,
  ) {
    workers.runJobs({
      service: 'payment-intent',
      queue: PAYMENTS.name,
      concurrency: 256,
      laneConcurrency: 32,
      run: (id) => this.run(id),
    });
  }

  private async run(id: string): Promise<number | undefined> {
    const payment = existing(await this.payments.repository.load(id));
    // An order is open only while nothing is paid, so it has no refunds yet.
    if (payment.isOpenAtChannel) return this.watcher.poll(payment);
    return dueAt(await this.refunds.sendDue(await this.payments.change(id, expire)));
  }
}
