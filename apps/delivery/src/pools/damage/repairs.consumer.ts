import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import type { EventOf } from '#libs/contracts';
import { OnEvent } from '#libs/runtime/event-sourcing';
import { Orders } from '../../dynamic/orders.js';

/** Serves the buyers who paid while a pool was damaged. */
@Controller()
export class RepairsConsumer {
  constructor(private readonly orders: Orders) {}

  @OnEvent('delivery', 'PoolRepaired')
  async repaired(@Payload() { deliveryIds }: EventOf<'PoolRepaired'>): Promise<void> {
    for (const id of deliveryIds) await this.orders.callWaitingItems(id);
  }
}
