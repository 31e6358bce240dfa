import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { definitionOf } from '#libs/channels';
import { existing } from '#libs/kernel';
import { ObjectView, presentTimestamps, TimeProperty } from '#libs/runtime/http';
import type { Bill, Fetch, Imported, Match } from '../bill.state.js';
import { AWAITING, FINDING_KINDS } from '../matching/findings.js';

const STATUSES = ['fetching', 'unavailable', 'matching', 'matched', 'discrepancies'] as const;

class BillTotalView {
  @ApiProperty({ type: 'integer' })
  count!: number;

  @ApiProperty({ type: 'integer', description: 'Minor units, and positive for refunds too.' })
  amount!: number;
}

class BillTotalsView {
  @ApiProperty({ type: BillTotalView })
  payments!: BillTotalView;

  @ApiProperty({ type: BillTotalView })
  refunds!: BillTotalView;

  @ApiProperty({
    description:
      "The channel's fees less those given back: minor units, with up to three decimals.",
  })
  fees!: number;
}

class DiscrepancyCountsView {
  @ApiProperty({ type: 'integer', description: `All but \`${AWAITING}\`.` })
  total!: number;

  @ApiProperty({
    type: 'object',
    properties: Object.fromEntries(FINDING_KINDS.map((kind) => [kind, { type: 'integer' }])),
    selfRequired: true,
  })
  by_kind!: Record<string, number>;
}

class BillFetchView {
  @ApiProperty({ enum: ['pending', 'not_yet', 'failed', 'fetched'] })
  status!: string;

  @ApiProperty({ type: 'integer' })
  attempts!: number;

  @ApiPropertyOptional({ type: String, description: 'Why the last attempt failed.' })
  message?: string;

  @ApiPropertyOptional({
    type: Boolean,
    description:
      'True if HTTPS failed and the file came over plain HTTP, where it could have been read or changed.',
  })
  over_http?: boolean;

  @TimeProperty(undefined, false)
  last_attempt_at?: string;

  @TimeProperty('Absent if there will be none.', false)
  next_attempt_at?: string;
}

export class BillView extends ObjectView {
  @ApiProperty()
  channel!: string;

  @ApiPropertyOptional({ type: String, description: "The live account's id at the channel." })
  account?: string;

  @ApiProperty({ format: 'date' })
  date!: string;

  @ApiProperty({ description: 'The zone in which `date` is a day.' })
  timezone!: string;

  @ApiProperty()
  currency!: string;

  @ApiProperty({ enum: STATUSES })
  status!: string;

  @ApiPropertyOptional({ type: String, enum: ['upload', 'fetch'] })
  source?: string;

  @TimeProperty(undefined, false)
  imported_at?: string;

  @ApiPropertyOptional({ type: BillTotalsView, description: 'Of every row.' })
  totals?: BillTotalsView;

  @ApiPropertyOptional({ type: BillTotalsView, description: 'Of the rows that agree.' })
  matched?: BillTotalsView;

  @ApiPropertyOptional({ type: DiscrepancyCountsView })
  discrepancies?: DiscrepancyCountsView;

  @TimeProperty('When the result last changed.', false)
  matched_at?: string;

  @ApiPropertyOptional({ type: BillFetchView })
  fetch?: BillFetchView;
}

/** An old result is not shown while a new one is due. */
export function currentMatch({ match, matchDueAt }: Bill): Match | undefined {
  return matchDueAt === undefined ? match : undefined;
}

export function presentBill(bill: Bill): BillView {
  const { imported, fetch } = bill;
  const { timeZone, currency } = definitionOf(bill.channel);
  const match = currentMatch(bill);
  return {
    id: bill.billId,
    channel: bill.channel,
    account: bill.account,
    date: bill.date,
    timezone: timeZone,
    currency,
    status: statusOf(bill),
    source: imported?.source,
    imported_at: imported?.importedAt,
    totals: imported && presentTotals(imported),
    matched: match && presentTotals(match),
    discrepancies: match && presentCounts(match),
    matched_at: match?.matchedAt,
    fetch: fetch && presentFetch(fetch),
    ...presentTimestamps(bill),
  };
}

function statusOf(bill: Bill): (typeof STATUSES)[number] {
  if (!bill.imported) return bill.fetch?.dueAt ? 'fetching' : 'unavailable';
  const match = currentMatch(bill);
  if (!match) return 'matching';
  return presentCounts(match).total === 0 ? 'matched' : 'discrepancies';
}

function presentTotals({ payments, refunds, fee }: Imported | Match): BillTotalsView {
  return { payments: existing(payments), refunds: existing(refunds), fees: Number(fee) };
}

function presentCounts({ findings }: Match): DiscrepancyCountsView {
  return {
    total: findings.reduce((sum, { kind, count }) => sum + (kind === AWAITING ? 0 : count), 0),
    by_kind: Object.fromEntries(findings.map(({ kind, count }) => [kind, count])),
  };
}

function presentFetch({ status, tries, message, overHttp, triedAt, dueAt }: Fetch): BillFetchView {
  return {
    status,
    attempts: tries,
    message,
    over_http: overHttp,
    last_attempt_at: triedAt,
    next_attempt_at: dueAt,
  };
}
