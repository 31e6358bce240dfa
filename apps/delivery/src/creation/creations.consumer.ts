import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { type EventOf, isFullyRefunded, streamId } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { Orders } from '../dynamic/orders.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryCreator } from './delivery-creator.js';

/** Creates the delivery that a payment was promised, and starts the calls of a new dynamic one. */
@Controller()
export class CreationsConsumer {
  constructor(
    private readonly creator: DeliveryCreator,
    private readonly deliveries: Deliveries,
    private readonly orders: Orders,
    private readonly payments: PaymentDirectory,
  ) {}

  @OnEvent('delivery', 'PaymentSucceeded')
  async paid(@Ctx() { stream }: EventSource): Promise<void> {
    await this.creator.fulfil(
      existing(await this.payments.find(existing(streamId('payment', stream)))),
    );
  }

  @OnEvent('delivery', 'DeliveryCreated')
  async created(@Payload() event: EventOf<'DeliveryCreated'>): Promise<void> {
    if (event.items.length > 0) return this.orders.callWaitingItems(event.deliveryId);
    // One that is created as a refund succeeds may be missing from the list that the refund revokes.
    const payment = await this.payments.find(event.paymentIntentId);
    if (payment && isFullyRefunded(payment)) await this.deliveries.get(payment, event.deliveryId);
  }
}
