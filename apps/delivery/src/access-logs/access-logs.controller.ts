import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import { Caller, listOf, type ListView, Operation, PageQuery, paginate } from '#libs/runtime/http';
import { Deliveries } from '../lifecycle/deliveries.js';
import { AccessLogEntryView } from './access-log.dto.js';
import { AccessLog } from './access-log.js';

@ApiTags('Deliveries')
@Controller('v1/deliveries')
export class AccessLogsController {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly accessLog: AccessLog,
  ) {}

  @Get(':id/access-logs')
  @Operation({
    id: 'listAccessLogs',
    summary: "List the last 90 days' requests to the link, newest first",
    access: 'merchant',
    resource: 'deliveries',
    returns: listOf(AccessLogEntryView),
    errors: ['not_found'],
  })
  async list(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: PageQuery,
  ): Promise<ListView<AccessLogEntryView>> {
    const page = await this.accessLog.page(await this.deliveries.get(owner, id), query);
    return paginate(page, query, (entry) => entry);
  }
}
