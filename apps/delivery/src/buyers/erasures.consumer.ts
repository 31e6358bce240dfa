import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { type EventOf, streamId } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { AccessLog } from '../access-logs/access-log.js';
import { Confirmations } from '../confirmations/confirmations.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { PaymentDeliveries } from '../lifecycle/payment-deliveries.js';
import { eraseRecipient } from './erasure.decider.js';

/** Removes what this service keeps of an erased buyer outside the log. */
@Controller()
export class ErasuresConsumer {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly ofPayments: PaymentDeliveries,
    private readonly payments: PaymentDirectory,
    private readonly accessLog: AccessLog,
    private readonly confirmations: Confirmations,
  ) {}

  @OnEvent('delivery', 'PayerErased')
  async erased(
    @Payload() { deliveryIds }: EventOf<'PayerErased'>,
    @Ctx() { stream }: EventSource,
  ): Promise<void> {
    const payment = existing(await this.payments.find(existing(streamId('payment', stream))));
    await this.confirmations.deleteAttachments(payment);
    const { deliveries } = await this.ofPayments.onStreams(payment);
    for (const id of new Set([...deliveryIds, ...deliveries.map((delivery) => delivery.id)])) {
      // Marked first, so that no request to its link is logged afterwards.
      await this.accessLog.erase(await this.deliveries.change(id, eraseRecipient));
    }
  }
}
