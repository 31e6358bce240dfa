import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { type EventOf, type Payment, streamId } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { Clock, existing, scopeOf, timestamp } from '#libs/kernel';
import {
  type EventSource,
  Journal,
  OnEvent,
  type Repository,
  WebhookRaiser,
} from '#libs/runtime/event-sourcing';
import { Deliveries } from '../lifecycle/deliveries.js';
import { deliveryIndex } from '../lifecycle/deliveries.projection.js';
import {
  type Revocation,
  REVOCATION_ANNOUNCER,
  REVOCATION_FOLD,
  type RevocationEvent,
} from './revocation.js';

const PAGE_SIZE = 100;

/** Revokes what a refund withdraws. Any use of a delivery checks for itself, so lag here is safe. */
@Controller()
export class RefundsConsumer {
  private readonly revocations: Repository<Revocation, RevocationEvent>;

  constructor(
    journal: Journal,
    private readonly deliveries: Deliveries,
    private readonly payments: PaymentDirectory,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    this.revocations = journal.repository(REVOCATION_FOLD);
  }

  @OnEvent('delivery', 'RefundSucceeded')
  async refunded(
    @Payload() refund: EventOf<'RefundSucceeded'>,
    @Ctx() { stream }: EventSource,
  ): Promise<void> {
    const { refundId } = refund;
    if (await this.revocations.load(refundId)) return;
    const payment = existing(await this.payments.find(existing(streamId('payment', stream))));
    const deliveryIds = refund.full ? await this.deliveriesOf(payment) : refund.deliveryIds;
    if (deliveryIds.length === 0) return;
    for (const id of deliveryIds) await this.deliveries.get(payment, id);

    const { paymentIntentId, serviceId } = payment;
    const about = { ...scopeOf(payment), refundId, paymentIntentId, serviceId, deliveryIds };
    const completed = {
      type: 'RevocationCompleted' as const,
      ...about,
      completedAt: timestamp(this.clock.now()),
    };
    await this.revocations.execute(refundId, (known) =>
      known ? [] : this.webhooks.announce(REVOCATION_ANNOUNCER, known, [completed]),
    );
  }

  private async deliveriesOf(payment: Payment): Promise<string[]> {
    const index = deliveryIndex(payment, payment.paymentIntentId);
    const ids = new Set<string>();
    for (let offset = 0; ; offset += PAGE_SIZE) {
      const { items } = await this.deliveries.list.page(index, {
        offset,
        limit: PAGE_SIZE,
        ascending: true,
      });
      for (const { id } of items) ids.add(id);
      if (items.length < PAGE_SIZE) return [...ids];
    }
  }
}
