import { Controller, Get, Query } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { Clock, isId, SECOND_MS, timestamp } from '#libs/kernel';
import { Timers } from '#libs/ports';
import { type AnyProjection, ReadModels, storageOf } from '#libs/runtime/event-sourcing';
import {
  listOf,
  type ListView,
  Operation,
  PageQuery,
  paginate,
  TimeProperty,
} from '#libs/runtime/http';

/** Work that has only just fallen due is about to start. */
const OVERDUE_AFTER_MS = 5 * SECOND_MS;
const MAX_LANES_OF_QUEUE = 1000;

export class OverdueLaneView {
  @ApiProperty({ description: 'The kind of job, such as `calls` for webhooks.' })
  queue!: string;

  @ApiProperty({ description: 'Jobs that share a limit, such as those for one endpoint.' })
  lane!: string;

  @ApiProperty({ type: String, nullable: true })
  merchant_id!: string | null;

  @TimeProperty("When the lane's oldest unstarted job fell due.")
  due_at!: string;

  @ApiProperty({ type: 'integer' })
  overdue_seconds!: number;
}

/** Metrics have no label for the merchant, so this says whose work waits. */
@ApiTags('Operations')
@Controller('v1/admin/backlog')
export class BacklogController {
  constructor(
    private readonly readModels: ReadModels,
    private readonly timers: Timers,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({
    id: 'listOverdueLanes',
    summary: 'List whose jobs are overdue, the longest waiting first',
    description: 'Lanes that are over 5 seconds late: at most 1,000 of each queue.',
    access: 'admin',
    resource: 'repairs',
    returns: listOf(OverdueLaneView),
  })
  async list(@Query() query: PageQuery): Promise<ListView<OverdueLaneView>> {
    const now = this.clock.now();
    const queues = this.readModels.all.filter(({ timer }) => timer);
    const lanes = (await Promise.all(queues.map((queue) => this.overdueIn(queue, now)))).flat();
    const items = lanes
      .sort((a, b) => b.overdue_seconds - a.overdue_seconds)
      .slice(query.offset, query.offset + query.limit);
    return paginate({ items, total: lanes.length }, query, (lane) => lane);
  }

  private async overdueIn(queue: AnyProjection, now: number): Promise<OverdueLaneView[]> {
    const dueBy = now - OVERDUE_AFTER_MS;
    const lanes = await this.timers.dueLanes(storageOf(queue), dueBy, MAX_LANES_OF_QUEUE);
    return lanes.map(({ lane, dueAt }) => {
      const [owner = ''] = lane.split('.');
      return {
        queue: queue.name,
        lane,
        merchant_id: isId('m', owner) ? owner : null,
        due_at: timestamp(dueAt),
        overdue_seconds: Math.floor((now - dueAt) / SECOND_MS),
      };
    });
  }
}
