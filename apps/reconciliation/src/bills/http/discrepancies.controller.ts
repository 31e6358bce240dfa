import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import { Logger, Refusal, type Scope } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { Caller, listOf, type ListView, Operation, paginate, sendReport } from '#libs/runtime/http';
import { checkImported } from '../bill.decider.js';
import type { Bill } from '../bill.state.js';
import { Bills } from '../bills.js';
import type { Finding } from '../matching/findings.js';
import { readRecords } from '../storage/paged-file.js';
import { DiscrepanciesQuery, DiscrepancyExportQuery } from './bill-requests.dto.js';
import { currentMatch } from './bill.dto.js';
import { discrepanciesCsv } from './discrepancies-csv.js';
import { DiscrepancyView, presentFinding } from './discrepancy.dto.js';

@ApiTags('Bills')
@Controller('v1/reconciliation/bills/:id/discrepancies')
export class DiscrepanciesController {
  constructor(
    private readonly bills: Bills,
    private readonly blobs: BlobStore,
    private readonly logger: Logger,
  ) {}

  @Get()
  @Operation({
    id: 'listBillDiscrepancies',
    summary: "List a bill's discrepancies, the most pressing kind first",
    access: 'merchant',
    resource: 'reconciliation',
    returns: listOf(DiscrepancyView),
    errors: ['not_found', 'invalid_state'],
  })
  async list(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: DiscrepanciesQuery,
  ): Promise<ListView<DiscrepancyView>> {
    const { total, pages } = this.select(await this.bills.get(owner, id), query);
    return paginate({ items: (await Array.fromAsync(pages)).flat(), total }, query, (view) => view);
  }

  @Get('export')
  @Operation({
    id: 'exportBillDiscrepancies',
    summary: "Download a bill's discrepancies as CSV",
    access: 'merchant',
    resource: 'reconciliation',
    returns: { content: { 'text/csv': { schema: { type: 'string' } } } },
    errors: ['not_found', 'invalid_state'],
  })
  async export(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: DiscrepancyExportQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const bill = await this.bills.get(owner, id);
    const { pages } = this.select(bill, query);
    const filename = `discrepancies_${bill.channel}_${bill.date}.csv`;
    reply.header('Content-Disposition', contentDisposition(filename));
    sendReport(reply, 'text/csv', discrepanciesCsv(query.columns, pages), this.logger);
  }

  private select(
    bill: Bill,
    { kind, offset = 0, limit = Infinity }: { kind?: string; offset?: number; limit?: number },
  ): { total: number; pages: AsyncIterable<DiscrepancyView[]> } {
    const { currency } = checkImported(bill);
    const match = currentMatch(bill);
    if (!match)
      throw new Refusal('invalid_state', 'The bill is being matched. Ask again when it is done.');
    const counts = match.findings.map(({ count }) => count);
    const at = match.findings.findIndex((section) => section.kind === kind);
    const [before, total] =
      kind === undefined ? [0, sum(counts)] : [sum(counts.slice(0, at)), counts[at] ?? 0];
    const range = { start: before + offset, end: before + Math.min(total, offset + limit) };
    const findings = readRecords<Finding>(this.blobs, match.findingsKey, range, counts);
    async function* pages(): AsyncGenerator<DiscrepancyView[]> {
      for await (const page of findings) yield page.map((one) => presentFinding(one, currency));
    }
    return { total, pages: pages() };
  }
}

function sum(counts: number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}
