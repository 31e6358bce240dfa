import { Controller, Get, Query } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { Clock, SECOND_MS, timestamp } from '#libs/kernel';
import {
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
  TimeProperty,
} from '#libs/runtime/http';
import { OverdueLanes } from './overdue-lanes.js';

/** Work that has only just fallen due is about to start. */
const OVERDUE_AFTER_MS = 5 * SECOND_MS;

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
    private readonly lanes: OverdueLanes,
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
    const lanes = await this.lanes.lateBy(OVERDUE_AFTER_MS);
    return paginate(pageOf(lanes, query), query, ({ queue, lane, merchantId, dueAt }) => ({
      queue,
      lane,
      merchant_id: merchantId ?? null,
      due_at: timestamp(dueAt),
      overdue_seconds: Math.floor((now - dueAt) / SECOND_MS),
    }));
  }
}
