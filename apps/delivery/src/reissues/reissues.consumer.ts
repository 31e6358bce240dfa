import { Controller } from '@nestjs/common';
import { Ctx } from '@nestjs/microservices';
import { streamId } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { Deliveries } from '../lifecycle/deliveries.js';
import { Successors } from './successors.js';

/** Creates the new delivery if the request died after it had ended the old one. */
@Controller()
export class ReissuesConsumer {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly successors: Successors,
  ) {}

  @OnEvent('delivery', 'DeliveryReissued')
  async reissued(@Ctx() { stream }: EventSource): Promise<void> {
    const replaced = await this.deliveries.find(existing(streamId('delivery', stream)));
    await this.successors.of(existing(replaced));
  }
}
