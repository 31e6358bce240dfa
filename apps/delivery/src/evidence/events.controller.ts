import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { streamName } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import { EventStore } from '#libs/ports';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
} from '#libs/runtime/http';
import { Deliveries } from '../lifecycle/deliveries.js';
import { StoredEventView } from './stored-event.dto.js';
import { presentStored } from './stored-events.js';

@ApiTags('Deliveries')
@Controller('v1/deliveries')
export class DeliveryEventsController {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly store: EventStore,
  ) {}

  @Get(':id/events')
  @Operation({
    id: 'listDeliveryEvents',
    summary: "List a delivery's stored events, oldest first",
    description: 'They are shown as stored, so that their hash chain can be recomputed.',
    access: 'merchant',
    resource: 'deliveries',
    returns: listOf(StoredEventView),
    errors: ['not_found'],
  })
  async list(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: PageQuery,
  ): Promise<ListView<StoredEventView>> {
    const delivery = await this.deliveries.get(owner, id);
    const stream = await this.store.read(streamName('delivery', delivery.id), 0);
    return paginate(pageOf(stream, query), query, (event) => presentStored(event, delivery));
  }
}
