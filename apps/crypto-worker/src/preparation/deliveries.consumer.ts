import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import {
  type Delivery,
  DELIVERY_FOLD,
  type EventOf,
  isBeingPrepared,
  streamId,
} from '#libs/contracts';
import { existing, scopeOf } from '#libs/kernel';
import {
  type EventSource,
  Journal,
  OnEvent,
  type StreamReader,
} from '#libs/runtime/event-sourcing';
import { GoodsStore } from '../goods/goods-store.js';
import { release, request, requestUpload } from './preparation.decider.js';
import { Preparations } from './preparations.js';

@Controller()
export class DeliveriesConsumer {
  private readonly deliveries: StreamReader<Delivery>;

  constructor(
    journal: Journal,
    private readonly preparations: Preparations,
    private readonly goodsStore: GoodsStore,
  ) {
    this.deliveries = journal.reader(DELIVERY_FOLD);
  }

  @OnEvent('crypto-worker', 'DeliveryCreated')
  async created(@Payload() event: EventOf<'DeliveryCreated'>): Promise<void> {
    if (event.withoutPreparation) return;
    if (event.deliveryType === 'callback' || event.items.length > 0) return;
    const { deliveryId, checksum, sealedSourceUrl, encryption, ttlSeconds } = event;
    // If this event was parked, its ending may have passed already, so that nothing would clear up.
    const delivery = await this.deliveries.load(deliveryId);
    if (delivery && !isBeingPrepared(delivery)) return;
    const order = {
      ...scopeOf(event),
      deliveryId,
      checksum,
      sealedSourceUrl,
      encryption,
      ttlSeconds,
    };
    const upload = sealedSourceUrl ? undefined : await this.goodsStore.find(order);
    await this.preparations.execute(deliveryId, (preparation, now) =>
      sealedSourceUrl
        ? request(preparation, order, now)
        : requestUpload(preparation, order, upload?.copy, now),
    );
  }

  @OnEvent(
    'crypto-worker',
    'LinkClosed',
    'DeliveryExpired',
    'DeliveryRevoked',
    'DeliveryFailed',
    'DeliveryReissued',
  )
  async ended(
    @Payload() event: { withoutPreparation?: boolean },
    @Ctx() { stream }: EventSource,
  ): Promise<void> {
    if (event.withoutPreparation) return;
    await this.preparations.execute(existing(streamId('delivery', stream)), release);
  }
}
