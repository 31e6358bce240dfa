import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { type BillRow, channelIdOf } from '#libs/channels';
import type { BillableEntry } from '#libs/contracts';
import { existing, timestamp } from '#libs/kernel';
import { TimeProperty } from '#libs/runtime/http';
import { feeInMinorUnits } from '../fees.js';
import { explain } from '../matching/explanations.js';
import { type Finding, FINDING_KINDS, typeOf } from '../matching/findings.js';

class BillSideView {
  @ApiProperty({ type: 'integer', description: 'Of the file as it was first imported.' })
  line!: number;

  @ApiPropertyOptional({ type: String, description: "The row's refund id." })
  refund_id?: string;

  @ApiPropertyOptional({ type: String })
  transaction_id?: string;

  @ApiProperty({ type: 'integer', description: 'Minor units, and positive for a refund too.' })
  amount!: number;

  @ApiProperty()
  currency!: string;

  @ApiProperty({ description: 'Minor units, and negative if given back.' })
  fee!: number;

  @TimeProperty()
  time!: string;
}

class GatewaySideView {
  @ApiProperty({ description: 'Of the payment or the refund.' })
  status!: string;

  @ApiPropertyOptional({ type: String })
  transaction_id?: string;

  @ApiProperty({ type: 'integer', description: 'Minor units, and positive for a refund too.' })
  amount!: number;

  @ApiProperty()
  currency!: string;

  @TimeProperty('When it succeeded.', false)
  time?: string;
}

export class DiscrepancyView {
  @ApiProperty({ enum: FINDING_KINDS })
  kind!: string;

  @ApiProperty({ enum: ['payment', 'refund'] })
  type!: string;

  @ApiProperty({ description: 'What it means, for a person to read.' })
  meaning!: string;

  @ApiProperty({ description: 'What to do about it.' })
  advice!: string;

  @ApiProperty({ description: "The order's id at the channel." })
  order_id!: string;

  @ApiPropertyOptional({ type: String })
  payment_intent_id?: string;

  @ApiPropertyOptional({ type: String })
  refund_id?: string;

  @ApiPropertyOptional({ type: BillSideView, description: 'What the bill has.' })
  bill?: BillSideView;

  @ApiPropertyOptional({ type: GatewaySideView, description: 'What the gateway has.' })
  gateway?: GatewaySideView;
}

export function presentFinding(finding: Finding, currency: string): DiscrepancyView {
  const { kind, row, entry, paymentIntentId } = finding;
  return {
    kind,
    type: typeOf(finding),
    ...explain(finding),
    order_id: row?.orderId ?? channelIdOf(existing(entry).paymentIntentId),
    payment_intent_id: entry?.paymentIntentId ?? paymentIntentId,
    refund_id: entry?.refundId,
    bill: row && presentRow(row, currency),
    gateway: entry && presentEntry(entry),
  };
}

function presentRow(row: BillRow, currency: string): BillSideView {
  return {
    line: row.line,
    refund_id: row.refundId,
    transaction_id: row.transactionId,
    amount: row.amount,
    currency,
    fee: Number(feeInMinorUnits(row.fee)),
    time: timestamp(row.at),
  };
}

function presentEntry(entry: BillableEntry): GatewaySideView {
  const { status, transactionId, amount, currency, settledAt } = entry;
  return { status, transaction_id: transactionId, amount, currency, time: settledAt };
}
