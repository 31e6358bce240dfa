import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiExtraModels, ApiTags } from '@nestjs/swagger';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import { BuyerKeys } from '#libs/domain/buyers';
import { Clock, Logger, type Scope, timestamp } from '#libs/kernel';
import { Caller, Operation, sendReport } from '#libs/runtime/http';
import { dateIn, type Period, periodBetween } from '../calendar.js';
import { Ledger } from '../ledger/ledger.js';
import type { LedgerRow } from '../ledger/rows.js';
import { RunningTotals } from '../ledger/totals.js';
import { csvReport } from './csv-report.js';
import { jsonOrCsv } from './json-or-csv.js';
import { jsonReport } from './json-report.js';
import { DailyReportQuery, ExportQuery, SummaryQuery } from './report-query.dto.js';
import { DailyReportView, presentSummary, RangeReportView, SummaryView } from './report.dto.js';

interface Report {
  owner: Scope;
  query: DailyReportQuery | ExportQuery;
  period: Period;
  /** How the report names its period. */
  title: Record<string, string>;
}

@ApiTags('Reconciliation')
@ApiExtraModels(DailyReportView, RangeReportView)
@Controller('v1/reconciliation')
export class ReportsController {
  constructor(
    private readonly ledger: Ledger,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  @Get()
  @Operation({
    id: 'getDailyReport',
    summary: "Report a day's payments and refunds",
    access: 'merchant',
    resource: 'reconciliation',
    returns: jsonOrCsv(DailyReportView),
  })
  daily(
    @Caller() owner: Scope,
    @Query() query: DailyReportQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const date = dateIn(query.timezone, query.date ?? timestamp(this.clock.now()));
    const period = periodBetween(date, date, query.timezone);
    return this.send(reply, { owner, query, period, title: { date } });
  }

  @Get('export')
  @Operation({
    id: 'exportReport',
    summary: 'Report the payments and refunds of a range of days',
    access: 'merchant',
    resource: 'reconciliation',
    returns: jsonOrCsv(RangeReportView),
  })
  range(
    @Caller() owner: Scope,
    @Query() query: ExportQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { start, end, timezone } = query;
    const period = periodBetween(start, end, timezone);
    return this.send(reply, { owner, query, period, title: { start, end } });
  }

  @Get('summary')
  @Operation({
    id: 'getReportSummary',
    summary: 'Sum up the payments and refunds of a range of days',
    description: 'The `summary` of the same report, without its rows.',
    access: 'merchant',
    resource: 'reconciliation',
    returns: SummaryView,
  })
  async summary(
    @Caller() owner: Scope,
    @Query() { start, end, timezone, channels }: SummaryQuery,
  ): Promise<SummaryView> {
    const pages = await this.ledger.scan(owner, periodBetween(start, end, timezone));
    const totals = new RunningTotals();
    for await (const rows of ofChannels(channels, pages)) totals.add(rows);
    return presentSummary(totals);
  }

  private async send(reply: FastifyReply, { owner, query, period, title }: Report): Promise<void> {
    const { timezone, channels, columns } = query;
    const pages = ofChannels(channels, await this.ledger.scan(owner, period));
    if (query.format === 'json') {
      const heading = {
        ...title,
        merchant_id: owner.merchantId,
        livemode: owner.livemode,
        timezone,
      };
      sendReport(reply, 'application/json', jsonReport(heading, pages), this.logger);
      return;
    }
    const dates = Object.values(title).map((time) => dateIn(timezone, time));
    reply.header(
      'Content-Disposition',
      contentDisposition(`reconciliation_${dates.join('_')}.csv`),
    );
    const rows = columns === 'standard' ? pages : this.withPayers(pages);
    sendReport(reply, 'text/csv', csvReport(columns, timezone, rows), this.logger);
  }

  private async *withPayers(pages: AsyncIterable<LedgerRow[]>): AsyncGenerator<LedgerRow[]> {
    for await (const rows of pages)
      yield await Promise.all(rows.map((row) => this.buyers.reveal(row)));
  }
}

async function* ofChannels(
  channels: string[] | undefined,
  pages: AsyncIterable<LedgerRow[]>,
): AsyncGenerator<LedgerRow[]> {
  for await (const rows of pages)
    yield rows.filter(({ channel }) => channels?.includes(channel) ?? true);
}
