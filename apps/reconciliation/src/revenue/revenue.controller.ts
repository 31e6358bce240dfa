import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Clock, type Scope } from '#libs/kernel';
import { Caller, ChoiceField, Operation } from '#libs/runtime/http';
import { Ledger } from '../ledger/ledger.js';
import { ZoneField } from '../reports/report-query.dto.js';
import { RevenueView } from './revenue.dto.js';
import { bucketsOf, presentBuckets, SPANS, sumRevenue } from './revenue.js';

class RevenueQuery {
  @ChoiceField({ description: 'Today, this week or this month.', of: SPANS, default: 'day' })
  period: (typeof SPANS)[number] = 'day';

  @ZoneField({ description: 'The zone whose days are meant.', default: 'UTC' })
  timezone = 'UTC';
}

@ApiTags('Reconciliation')
@Controller('v1/reconciliation/revenue')
export class RevenueController {
  constructor(
    private readonly ledger: Ledger,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({
    id: 'getRevenue',
    summary: 'Sum up revenue by channel',
    description: 'Net of refunds, and before fees.',
    access: 'merchant',
    resource: 'reconciliation',
    returns: RevenueView,
  })
  async get(
    @Caller() owner: Scope,
    @Query() { period, timezone }: RevenueQuery,
  ): Promise<RevenueView> {
    const buckets = bucketsOf(period, timezone, this.clock.now());
    return {
      buckets: presentBuckets(buckets),
      series: await sumRevenue(await this.ledger.scan(owner, buckets), buckets),
    };
  }
}
