import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type Parked,
  type ParkingEvent,
  ParkedEvents,
  type ReadModel,
  Workers,
} from '#libs/runtime/event-sourcing';
import { listOf, type ListView, Operation, PageQuery, paginate } from '#libs/runtime/http';
import { Metrics } from '#libs/runtime/telemetry';
import { ParkedEventView, presentParked } from './parked-event.dto.js';
import { PARKED_EVENTS, UNHANDLED_INDEX } from './parked-events.projection.js';

@ApiTags('Operations')
@Controller('v1/admin/parked-events')
export class ParkedEventsController {
  private readonly parked: ReadModel<Parked, ParkingEvent>;

  constructor(
    workers: Workers,
    metrics: Metrics,
    private readonly parkedEvents: ParkedEvents,
  ) {
    this.parked = workers.readModel(PARKED_EVENTS);
    metrics
      .gauge('parked_events', 'Events that a service could not handle')
      .add(
        {},
        async () => (await this.parked.page(UNHANDLED_INDEX, { offset: 0, limit: 0 })).total,
      );
  }

  @Get()
  @Operation({
    id: 'listParkedEvents',
    summary: 'List the events that a service could not handle',
    access: 'admin',
    resource: 'repairs',
    returns: listOf(ParkedEventView),
  })
  async list(@Query() query: PageQuery): Promise<ListView<ParkedEventView>> {
    return paginate(await this.parked.page(UNHANDLED_INDEX, query), query, presentParked);
  }

  @Post(':id/retry')
  @Operation({
    id: 'retryParkedEvent',
    summary: 'Have the service try the event again',
    description: 'It then leaves the list, or is parked again with the new reason.',
    access: 'admin',
    resource: 'repairs',
    returns: ParkedEventView,
    errors: ['not_found'],
  })
  async retry(@Param('id') id: string): Promise<ParkedEventView> {
    return presentParked(await this.parkedEvents.requestRetry(id));
  }
}
