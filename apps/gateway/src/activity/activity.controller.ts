import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import { Caller, listOf, type ListView, Operation } from '#libs/runtime/http';
import { ActivityLog } from './activity-log.js';
import { ActivityQuery, ActivityView, AdminActivityQuery } from './activity.dto.js';

@ApiTags('Activity')
@Controller('v1')
export class ActivityController {
  constructor(private readonly log: ActivityLog) {}

  @Get('activity')
  @Operation({
    id: 'listActivity',
    summary: 'List who changed what, newest first',
    description:
      "It has this mode's entries and those about the whole account, including what the operator did. A key's payments and deliveries are left out.",
    access: 'merchant',
    resource: 'activity',
    returns: listOf(ActivityView),
  })
  list(@Caller() owner: Scope, @Query() query: ActivityQuery): Promise<ListView<ActivityView>> {
    return this.log.list(owner, query);
  }

  @Get('admin/activity')
  @Operation({
    id: 'listAllActivity',
    summary: 'List who changed what in the whole installation, newest first',
    access: 'admin',
    resource: 'activity',
    returns: listOf(ActivityView),
  })
  listAll(@Query() query: AdminActivityQuery): Promise<ListView<ActivityView>> {
    return this.log.list({ merchantId: query.merchant_id }, query);
  }
}
