import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { TimeProperty } from '#libs/runtime/http';
import { type Entry, ENTRY_TYPES, LEDGER_ACCOUNTS } from './entries.js';
import type { SettlementTotal } from './totals.js';

export class BookAmountView {
  @ApiProperty({ description: 'Minor units, with up to two decimals.', example: 96.03 })
  value!: number;

  @ApiProperty({ example: 'USD' })
  currency!: string;
}

export const OWED_TO_MERCHANT = {
  type: BookAmountView,
  description: "What is added to the merchant's balance, out of money that the operator holds.",
};

export const OWED_TO_OPERATOR = {
  type: BookAmountView,
  description: "The fee on money that landed in the merchant's own account.",
};

export class SettlementTotalView {
  @ApiProperty()
  currency!: string;

  @ApiProperty({ type: 'integer' })
  payments!: number;

  @ApiProperty({ type: 'integer' })
  refunds!: number;

  @ApiProperty({ type: BookAmountView })
  total_settlement!: BookAmountView;

  @ApiProperty({ type: BookAmountView })
  total_fees!: BookAmountView;

  @ApiProperty({ type: BookAmountView })
  net_payout!: BookAmountView;

  @ApiProperty(OWED_TO_MERCHANT)
  owed_to_merchant!: BookAmountView;

  @ApiProperty(OWED_TO_OPERATOR)
  owed_to_operator!: BookAmountView;
}

class LedgerLineView {
  @ApiProperty({ enum: LEDGER_ACCOUNTS })
  account!: string;

  @ApiProperty({ description: 'Minor units, with up to two decimals.' })
  debit!: number;

  @ApiProperty({ description: 'Minor units, with up to two decimals.' })
  credit!: number;
}

export class LedgerEntryView {
  @ApiProperty({ enum: ENTRY_TYPES })
  type!: string;

  @ApiProperty({
    description: 'The id of the payment, refund or withdrawal, or else of the merchant.',
  })
  source_id!: string;

  @ApiPropertyOptional({ type: String })
  payment_intent_id?: string;

  @ApiPropertyOptional({ type: String, description: "The operator's name for a remittance." })
  reference?: string;

  @ApiProperty()
  currency!: string;

  @ApiProperty({ type: [LedgerLineView] })
  lines!: LedgerLineView[];

  @TimeProperty()
  posted_at!: string;
}

/** The API writes amounts as JSON numbers. No arithmetic is done on them after this. */
export function presentAmount(amount: string | number, currency: string): BookAmountView {
  return { value: Number(amount), currency };
}

export function presentTotal(total: SettlementTotal): SettlementTotalView {
  const { currency, payments, refunds } = total;
  return {
    currency,
    payments,
    refunds,
    total_settlement: presentAmount(total.settlement, currency),
    total_fees: presentAmount(total.fees, currency),
    net_payout: presentAmount(total.payout, currency),
    owed_to_merchant: presentAmount(total.owedToMerchant, currency),
    owed_to_operator: presentAmount(total.owedToOperator, currency),
  };
}

export function presentEntry(entry: Entry): LedgerEntryView {
  return {
    type: entry.type,
    source_id: entry.sourceId,
    payment_intent_id: entry.paymentIntentId,
    reference: entry.reference,
    currency: entry.currency,
    lines: entry.lines.map(({ account, debit, credit }) => ({
      account,
      debit: Number(debit),
      credit: Number(credit),
    })),
    posted_at: entry.postedAt,
  };
}
