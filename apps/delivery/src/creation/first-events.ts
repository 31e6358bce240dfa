import { Injectable } from '@nestjs/common';
import {
  type Delivery,
  DELIVERY_FOLD,
  type DeliveryEvent,
  type EventOf,
  type Fulfillment,
  type Payment,
  type PreparedGoods,
  sealedAs,
} from '#libs/contracts';
import { type BuyerKey, BuyerKeys, buyerNameOf } from '#libs/domain/buyers';
import { Fulfillments } from '#libs/domain/fulfillment';
import { Clock, exactTime, existing, scopeOf, timestamp } from '#libs/kernel';
import { eraseRecipient } from '../buyers/erasure.decider.js';
import { callbackBody } from '../callbacks/callback-format.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { makeReady } from '../lifecycle/lifecycle.decider.js';
import { Links } from '../links/links.js';

export type Order = Fulfillment &
  Pick<EventOf<'DeliveryCreated'>, 'encryption' | 'metadata' | 'reissue' | 'editionId' | 'block'>;

/** The events with which a delivery's stream begins. */
@Injectable()
export class FirstEvents {
  constructor(
    private readonly fulfillments: Fulfillments,
    private readonly deliveries: Deliveries,
    private readonly links: Links,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {}

  async of(id: string, payment: Payment, order: Order): Promise<DeliveryEvent[]> {
    const owner = scopeOf(payment);
    const goods = order.encryption
      ? undefined
      : await this.fulfillments.storedCopyFor(owner, order);
    const key = await this.keyFor(payment, order);
    const inClear: EventOf<'DeliveryCreated'> = {
      type: 'DeliveryCreated',
      ...owner,
      ...order,
      deliveryId: id,
      paymentIntentId: payment.paymentIntentId,
      serviceId: payment.serviceId,
      createdAt: timestamp(this.clock.now()),
      beganAt: exactTime(this.clock.now()),
      paidAt: existing(payment.succeededAt),
      withoutPreparation: goods && true,
    };
    const created = key.sealDelivery(inClear);
    const pending = DELIVERY_FOLD.evolve(undefined, created);
    // Otherwise its access log would have the erased buyer's IP address, in clear.
    const isErased = payment.erasedAt !== undefined && hasNothingPersonal(order);
    const first = [created, ...(isErased ? eraseRecipient(pending, this.clock.now()) : [])];
    if (goods) return [...first, ...this.readyEvents(key, pending, goods)];
    const sealedUrl = order.sealedCallbackUrl;
    if (!sealedUrl || order.deliveryType !== 'callback') return first;
    const body = callbackBody(inClear, key.reveal(payment));
    const sealedBody = key.seal(body, sealedAs('call-body', owner));
    return [
      ...first,
      { type: 'CallbackRequested', ...owner, deliveryId: id, sealedUrl, sealedBody },
    ];
  }

  /** The payment's key. If it has none, the buyer may still be named, by it or by the delivery. */
  private async keyFor(payment: Payment, { metadata }: Order): Promise<BuyerKey> {
    const key = await this.buyers.of(payment);
    if (key.id !== undefined && !key.isErased) return key;
    return this.buyers.forBuyer(payment, buyerNameOf(payment) ? payment : { metadata });
  }

  private readyEvents(key: BuyerKey, pending: Delivery, goods: PreparedGoods): DeliveryEvent[] {
    const link = { goods, ...this.links.newSeed() };
    return this.deliveries.withWebhooks(key, pending, makeReady(pending, link, this.clock.now()));
  }
}

function hasNothingPersonal({ metadata = {}, items }: Order): boolean {
  return Object.keys(metadata).length === 0 && !items.some((item) => item.customFields);
}
