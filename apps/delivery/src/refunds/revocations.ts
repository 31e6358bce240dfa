import { Injectable } from '@nestjs/common';
import type { Delivery, EventOf, FieldsOf, Payment } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { Clock, existing, scopeOf, timestamp } from '#libs/kernel';
import { Journal, type Repository, WebhookRaiser, Workers } from '#libs/runtime/event-sourcing';
import { Deliveries } from '../lifecycle/deliveries.js';
import { PaymentDeliveries } from '../lifecycle/payment-deliveries.js';
import { Successors } from '../reissues/successors.js';
import {
  type Revocation,
  REVOCATION_ANNOUNCER,
  REVOCATION_FOLD,
  type RevocationEvent,
  REVOCATIONS,
} from './revocation.js';

/** Revokes what a refund withdraws. Any use of a delivery checks for itself, so lag here is safe. */
@Injectable()
export class Revocations {
  private readonly repository: Repository<Revocation, RevocationEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly deliveries: Deliveries,
    private readonly ofPayments: PaymentDeliveries,
    private readonly successors: Successors,
    private readonly payments: PaymentDirectory,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(REVOCATION_FOLD);
    workers.runJobs({
      service: 'delivery',
      queue: REVOCATIONS.name,
      concurrency: 8,
      laneConcurrency: 2,
      run: (refundId) => this.resume(refundId),
    });
  }

  /** Never waits on a read model, since new sales queue behind it. */
  async begin(paymentId: string, refund: EventOf<'RefundSucceeded'>): Promise<void> {
    const { refundId, full } = refund;
    if (!full && refund.deliveryIds.length === 0) return;
    if (await this.repository.load(refundId)) return;
    const payment = existing(await this.payments.find(paymentId));
    if (!full) return this.complete(payment, refundId, refund.deliveryIds);
    const { deliveries, isComplete } = await this.ofPayments.onStreams(payment);
    if (!isComplete) return this.postpone(payment, refundId);
    if (deliveries.length > 0) await this.complete(payment, refundId, oldestFirst(deliveries));
  }

  private async postpone(payment: Payment, refundId: string): Promise<void> {
    const postponedAt = timestamp(this.clock.now());
    await this.repository.execute(refundId, (known) =>
      known ? [] : [{ type: 'RevocationPostponed', ...about(payment, refundId), postponedAt }],
    );
  }

  private async resume(refundId: string): Promise<undefined> {
    const { paymentIntentId, completedAt } = existing(await this.repository.load(refundId));
    if (completedAt) return;
    const payment = existing(await this.payments.find(paymentIntentId));
    await this.complete(payment, refundId, oldestFirst(await this.ofPayments.all(payment)));
  }

  private async complete(payment: Payment, refundId: string, deliveryIds: string[]): Promise<void> {
    // It grows by the deliveries that replace those in it.
    const revoked = new Set(deliveryIds);
    for (const id of revoked) {
      const delivery = await this.deliveries.get(payment, id);
      if (delivery.replacement) revoked.add((await this.successors.of(delivery)).id);
    }
    const completed: RevocationEvent = {
      type: 'RevocationCompleted',
      ...about(payment, refundId),
      deliveryIds: [...revoked],
      completedAt: timestamp(this.clock.now()),
    };
    await this.repository.execute(refundId, (known) =>
      known?.completedAt ? [] : this.webhooks.announce(REVOCATION_ANNOUNCER, known, [completed]),
    );
  }
}

function about(
  payment: Payment,
  refundId: string,
): Omit<FieldsOf<'RevocationPostponed'>, 'postponedAt'> {
  const { paymentIntentId, serviceId } = payment;
  return { ...scopeOf(payment), refundId, paymentIntentId, serviceId };
}

function oldestFirst(newestFirst: Delivery[]): string[] {
  return newestFirst.map(({ id }) => id).reverse();
}
