import { Controller } from '@nestjs/common';
import { Ctx } from '@nestjs/microservices';
import { streamId } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { Orders } from './orders.js';

@Controller()
export class ItemsConsumer {
  constructor(private readonly orders: Orders) {}

  @OnEvent('delivery', 'ItemRetryRequested')
  async retried(@Ctx() { stream }: EventSource): Promise<void> {
    await this.orders.callWaitingItems(existing(streamId('delivery', stream)));
  }
}
