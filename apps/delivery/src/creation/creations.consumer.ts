import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { type EventOf, isFullyRefunded, promisedDeliveryId, streamId } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { Orders } from '../dynamic/orders.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryCreator } from './delivery-creator.js';

/** Creates the deliveries that a payment was promised, and gets the items of a new one. */
@Controller()
export class CreationsConsumer {
  constructor(
    private readonly creator: DeliveryCreator,
    private readonly deliveries: Deliveries,
    private readonly orders: Orders,
    private readonly payments: PaymentDirectory,
  ) {}

  @OnEvent('delivery', 'PaymentSucceeded')
  async paid(
    @Payload() { hasFulfillment }: EventOf<'PaymentSucceeded'>,
    @Ctx() { stream }: EventSource,
  ): Promise<void> {
    if (hasFulfillment === false) return;
    await this.creator.fulfil(
      existing(await this.payments.find(existing(streamId('payment', stream)))),
    );
  }

  @OnEvent('delivery', 'DeliveryCreated')
  async created(@Payload() event: EventOf<'DeliveryCreated'>): Promise<void> {
    // Whoever creates a reissue gives it its keys, and looks for a refund.
    if (event.reissue) return;
    if (event.items.length > 0) return this.orders.callWaitingItems(event.deliveryId);
    // A payment's events are handled in order, so its refund finds the delivery that it was promised.
    if (event.deliveryId === promisedDeliveryId(event.paymentIntentId, event.block)) return;
    // One that a request creates as a refund succeeds may be missing from those that the refund revokes.
    const payment = await this.payments.find(event.paymentIntentId);
    if (payment && isFullyRefunded(payment)) await this.deliveries.get(payment, event.deliveryId);
  }
}
