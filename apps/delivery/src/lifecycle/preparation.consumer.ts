import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import type { EventOf } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { OnEvent } from '#libs/runtime/event-sourcing';
import { Links } from '../links/links.js';
import { Deliveries } from './deliveries.js';
import { fail, makeReady, startEncrypting, startPreparing } from './lifecycle.decider.js';

/** Moves a delivery along as crypto-worker reports on its goods. */
@Controller()
export class PreparationConsumer {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly links: Links,
  ) {}

  @OnEvent('delivery', 'PreparationStarted')
  async started(@Payload() { deliveryId }: EventOf<'PreparationStarted'>): Promise<void> {
    await this.deliveries.change(deliveryId, startPreparing);
  }

  @OnEvent('delivery', 'EncryptionStarted')
  async encrypting(@Payload() { deliveryId }: EventOf<'EncryptionStarted'>): Promise<void> {
    await this.deliveries.change(deliveryId, startEncrypting);
  }

  @OnEvent('delivery', 'PreparationCompleted')
  async completed(@Payload() event: EventOf<'PreparationCompleted'>): Promise<void> {
    const link = { goods: existing(event.goods), ...this.links.newSeed() };
    await this.deliveries.change(event.deliveryId, (d, now) => makeReady(d, link, now));
  }

  @OnEvent('delivery', 'PreparationFailed')
  async failed(@Payload() event: EventOf<'PreparationFailed'>): Promise<void> {
    await this.deliveries.change(event.deliveryId, (d, now) => fail(d, event, now));
  }
}
