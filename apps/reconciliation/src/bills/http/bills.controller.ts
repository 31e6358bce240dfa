import { Body, Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { MAX_BILL_BYTES, UnreadableBill } from '#libs/channels';
import { Refusal, type Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  paginate,
  readRawBody,
} from '#libs/runtime/http';
import { BillFetcher } from '../bill-fetcher.js';
import { BillImporter } from '../bill-importer.js';
import { BillMatcher } from '../bill-matcher.js';
import { Bills } from '../bills.js';
import { BillsQuery, FetchBillRequest, UploadBillQuery } from './bill-requests.dto.js';
import { BillView, presentBill } from './bill.dto.js';

const WAITS = 'The reply waits ten seconds for the result; after that, read the bill by its id.';

@ApiTags('Bills')
@Controller('v1/reconciliation/bills')
export class BillsController {
  constructor(
    private readonly bills: Bills,
    private readonly importer: BillImporter,
    private readonly fetcher: BillFetcher,
    private readonly matcher: BillMatcher,
  ) {}

  @Post()
  @Operation({
    id: 'uploadBill',
    summary: "Upload a channel's bill of one day, and match it",
    description: `The body is the file itself: CSV, .xlsx, gzip or ZIP. It replaces that day's earlier bill, and repeating it changes nothing. ${WAITS}`,
    access: 'merchant',
    resource: 'reconciliation',
    body: 'raw',
    returns: BillView,
    errors: [
      'invalid_bill',
      'not_found',
      'unsupported_media_type',
      'channel_not_configured',
      'bill_exists',
    ],
  })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  async upload(
    @Caller() owner: Scope,
    @Query() { channel, date, account_id: accountId, if_exists: ifExists }: UploadBillQuery,
    @Req() request: FastifyRequest,
  ): Promise<BillView> {
    if (/^multipart\/form-data/i.test(request.headers['content-type'] ?? '')) {
      const message = 'Send the file itself as the body, not a form: curl --data-binary @FILE.';
      throw new Refusal('unsupported_media_type', message);
    }
    const bill = await this.importer
      .upload(owner, { channel, date, accountId, ifExists }, readRawBody(request, MAX_BILL_BYTES))
      .catch((error: unknown) => {
        throw error instanceof UnreadableBill ? invalidBill(error) : error;
      });
    return presentBill(await this.matcher.refresh(bill));
  }

  @Post('fetch')
  @Operation({
    id: 'fetchBill',
    summary: "Fetch a day's bill from the channel now, and match it",
    description: WAITS,
    access: 'merchant',
    resource: 'reconciliation',
    body: 'json',
    returns: BillView,
    errors: ['live_mode_only', 'channel_not_configured', 'unsupported_type', 'bill_exists'],
  })
  async fetch(@Caller() owner: Scope, @Body() body: FetchBillRequest): Promise<BillView> {
    const requested = await this.fetcher.request(owner, body.channel, body.date, body.if_exists);
    const bill = await this.bills.waitUntilIdle(requested);
    // The same rows as before start no match, although the gateway's side may have changed.
    const isKept = bill.fetch?.status === 'fetched' && bill.round === requested.round;
    return presentBill(isKept ? await this.matcher.refresh(bill) : bill);
  }

  @Get()
  @Operation({
    id: 'listBills',
    summary: 'List your bills, the latest day first',
    access: 'merchant',
    resource: 'reconciliation',
    returns: listOf(BillView),
  })
  async list(@Caller() owner: Scope, @Query() query: BillsQuery): Promise<ListView<BillView>> {
    const { channel, start, end, offset, limit } = query;
    const [minScore, maxScore] = [start, end].map((date) => (date ? Date.parse(date) : undefined));
    const page = await this.bills.list(owner, channel, { offset, limit, minScore, maxScore });
    return paginate(page, query, presentBill);
  }

  @Get(':id')
  @Operation({
    id: 'getBill',
    summary: "Read a bill's totals, fees and counts of discrepancies",
    access: 'merchant',
    resource: 'reconciliation',
    returns: BillView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<BillView> {
    return presentBill(await this.bills.get(owner, id));
  }

  @Post(':id/match')
  @Operation({
    id: 'matchBill',
    summary: 'Match a bill again, against the payments as they are now',
    description: WAITS,
    access: 'merchant',
    resource: 'reconciliation',
    returns: BillView,
    errors: ['not_found', 'invalid_state'],
  })
  async match(@Caller() owner: Scope, @Param('id') id: string): Promise<BillView> {
    return presentBill(await this.matcher.refresh(await this.bills.get(owner, id)));
  }
}

function invalidBill({ message, reason, place }: UnreadableBill): Refusal {
  const shown = place.value === undefined ? '' : ` It has ${JSON.stringify(place.value)}.`;
  return new Refusal('invalid_bill', message + shown, { ...place, cause: reason });
}
