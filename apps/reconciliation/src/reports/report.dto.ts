import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { channelIdOf } from '#libs/channels';
import { FUNDS_HOLDERS } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { TimeProperty } from '#libs/runtime/http';
import {
  BookAmountView,
  OWED_TO_MERCHANT,
  OWED_TO_OPERATOR,
  presentAmount,
  presentTotal,
  SettlementTotalView,
} from '../ledger/ledger.dto.js';
import { type LedgerRow, priceCurrencyOf, quantityOf } from '../ledger/rows.js';
import { rowCount, type RunningTotals } from '../ledger/totals.js';

class ConvertedAmountView extends BookAmountView {
  @ApiProperty({ description: "From the payer's currency. Fixed when the payment was created." })
  rate!: number;
}

class BookedDiscountView {
  @ApiProperty()
  coupon_id!: string;

  @ApiProperty()
  code!: string;

  @ApiProperty({ type: BookAmountView, description: "In the price's currency." })
  amount!: BookAmountView;
}

class TransactionView {
  @ApiProperty({ enum: ['payment', 'refund'], description: "A refund's amounts are negative." })
  type!: string;

  @ApiProperty()
  payment_intent_id!: string;

  @ApiPropertyOptional({ type: String })
  refund_id?: string;

  @ApiProperty()
  channel!: string;

  @ApiProperty({ description: "The order's id at the channel, as its bills show it." })
  order_id!: string;

  @ApiPropertyOptional({ type: String, description: "The wallet's id of the payment." })
  channel_transaction_id?: string;

  @ApiProperty({ type: BookAmountView, description: 'What the channel charged or gave back.' })
  payer_amount!: BookAmountView;

  @ApiPropertyOptional({
    type: BookAmountView,
    description: 'What was asked for, if it had to be converted for the channel.',
  })
  amount?: BookAmountView;

  @ApiPropertyOptional({ type: 'integer', description: 'Of a payment.' })
  quantity?: number;

  @ApiPropertyOptional({
    type: BookedDiscountView,
    description: "Of a payment with a coupon. The row's other amounts are after it.",
  })
  discount?: BookedDiscountView;

  @ApiProperty({ type: ConvertedAmountView })
  settlement!: ConvertedAmountView;

  @ApiProperty({ type: BookAmountView })
  fee!: BookAmountView;

  @ApiProperty({
    type: BookAmountView,
    description: 'The settlement less the fee, whoever holds it.',
  })
  payout!: BookAmountView;

  @ApiProperty({ enum: FUNDS_HOLDERS })
  funds_held_by!: string;

  @ApiProperty(OWED_TO_MERCHANT)
  owed_to_merchant!: BookAmountView;

  @ApiProperty(OWED_TO_OPERATOR)
  owed_to_operator!: BookAmountView;

  @TimeProperty()
  settled_at!: string;
}

function SoleTotalProperty(): PropertyDecorator {
  return ApiProperty({
    type: 'object',
    properties: { value: { type: 'number' }, currency: { type: 'string' } },
    selfRequired: true,
    nullable: true,
    description: 'Null unless the rows have exactly one currency for this amount.',
  });
}

export class SummaryView {
  @ApiProperty({ type: 'integer', description: 'Payments and refunds.' })
  total_transactions!: number;

  @SoleTotalProperty()
  total_payer_amount!: BookAmountView | null;

  @SoleTotalProperty()
  total_settlement!: BookAmountView | null;

  @SoleTotalProperty()
  total_fees!: BookAmountView | null;

  @SoleTotalProperty()
  net_payout!: BookAmountView | null;

  @ApiProperty({ type: [BookAmountView] })
  by_payer_currency!: BookAmountView[];

  @ApiProperty({ type: [SettlementTotalView] })
  by_settlement_currency!: SettlementTotalView[];

  @ApiProperty({
    type: [BookAmountView],
    description:
      "What coupons took off these payments, by the price's currency. Free copies have no rows.",
  })
  discounts!: BookAmountView[];
}

class ReportView {
  @ApiProperty()
  merchant_id!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty()
  timezone!: string;

  @ApiProperty({ type: [TransactionView], description: 'Oldest first.' })
  transactions!: TransactionView[];

  @ApiProperty({ type: SummaryView })
  summary!: SummaryView;
}

export class DailyReportView extends ReportView {
  @ApiProperty({ format: 'date' })
  date!: string;
}

export class RangeReportView extends ReportView {
  @ApiProperty()
  start!: string;

  @ApiProperty()
  end!: string;
}

export function presentTransaction(row: LedgerRow): TransactionView {
  const { settlementCurrency, askedAmount, askedCurrency, discount } = row;
  return {
    type: row.refundId === undefined ? 'payment' : 'refund',
    payment_intent_id: row.paymentIntentId,
    refund_id: row.refundId,
    channel: row.channel,
    order_id: channelIdOf(row.paymentIntentId),
    channel_transaction_id: row.transactionId,
    payer_amount: presentAmount(row.amount, row.currency),
    amount: askedCurrency ? presentAmount(existing(askedAmount), askedCurrency) : undefined,
    quantity: quantityOf(row),
    discount: discount && {
      coupon_id: discount.couponId,
      code: discount.code,
      amount: presentAmount(discount.amount, priceCurrencyOf(row)),
    },
    settlement: { value: row.settlement, currency: settlementCurrency, rate: Number(row.rate) },
    fee: presentAmount(row.fee, settlementCurrency),
    payout: presentAmount(row.payout, settlementCurrency),
    funds_held_by: row.fundsHeldBy,
    owed_to_merchant: presentAmount(row.owedToMerchant, settlementCurrency),
    owed_to_operator: presentAmount(row.owedToOperator, settlementCurrency),
    settled_at: row.settledAt,
  };
}

export function presentSummary(totals: RunningTotals): SummaryView {
  const paid = totals.payerTotals().map(({ amount, currency }) => presentAmount(amount, currency));
  const settled = totals.settlementTotals().map(presentTotal);
  return {
    total_transactions: rowCount(totals.settlementTotals()),
    total_payer_amount: sole(paid) ?? null,
    total_settlement: sole(settled)?.total_settlement ?? null,
    total_fees: sole(settled)?.total_fees ?? null,
    net_payout: sole(settled)?.net_payout ?? null,
    by_payer_currency: paid,
    by_settlement_currency: settled,
    discounts: totals
      .discountTotals()
      .map(({ amount, currency }) => presentAmount(amount, currency)),
  };
}

function sole<Item>(items: Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}
