import { ApiProperty } from '@nestjs/swagger';
import { minus } from '#libs/money';
import { ChoiceField, PageQuery, PaginationView } from '#libs/runtime/http';
import { plusDays, plusMonths } from '../calendar.js';
import { balanceAfter, feesOwedAfter, NOTHING, sumOf } from './figures.js';
import type { Account } from './statement.js';
import type { Statement } from './statements.js';

const FORMATS = ['json', 'csv'] as const;
const MODES = ['live', 'test'] as const;
const STATUSES = ['open', 'final'] as const;
const DEBTORS = ['merchant', 'operator', 'nobody'] as const;

function FormatField(
  description = 'The CSV is for spreadsheets, in whole currency units.',
): PropertyDecorator {
  return ChoiceField({ description, of: FORMATS, default: 'json' });
}

export function ModeField(): PropertyDecorator {
  return ChoiceField({ description: '`test` for the sandbox.', of: MODES, default: 'live' });
}

export type Mode = (typeof MODES)[number];
type Format = (typeof FORMATS)[number];

export class StatementQuery {
  @FormatField()
  format: Format = 'json';
}

export class MerchantStatementQuery extends StatementQuery {
  @ModeField()
  mode: Mode = 'live';
}

export class MerchantStatementsQuery extends PageQuery {
  @ModeField()
  mode: Mode = 'live';
}

export class AllStatementsQuery extends MerchantStatementsQuery {
  @FormatField('The CSV has every merchant, whatever the page.')
  format: Format = 'json';
}

function Amount(description: string): PropertyDecorator {
  return ApiProperty({ type: Number, description: `Minor units. ${description}` });
}

class FeesOwedView {
  @Amount("The month before's `closing`.")
  opening!: number;

  @Amount("The fees on payments into the merchant's own account.")
  fees!: number;

  @Amount('What refunds gave back of such fees, as a negative amount.')
  fees_refunded!: number;

  @Amount('What the merchant paid the operator, as a negative amount.')
  remittances!: number;

  @Amount('The sum of the others.')
  closing!: number;
}

class HeldBalanceView {
  @Amount("The month before's `closing`.")
  opening!: number;

  @Amount("Payments into the operator's account, after fees.")
  payments!: number;

  @Amount('Their refunds, after the fees that they gave back. Mostly negative.')
  refunds!: number;

  @Amount('What the merchant paid back of a negative balance.')
  remittances!: number;

  @Amount('Those requested, paid or not, as a negative amount, less those cancelled.')
  withdrawals!: number;

  @Amount('The sum of the others.')
  closing!: number;
}

class AmountDueView {
  @ApiProperty({ enum: DEBTORS })
  owed_by!: (typeof DEBTORS)[number];

  @Amount('Never negative.')
  value!: number;
}

export class CurrencyStatementView {
  @ApiProperty()
  currency!: string;

  @ApiProperty({ type: 'integer' })
  payment_count!: number;

  @ApiProperty({ type: 'integer' })
  refund_count!: number;

  @ApiProperty({
    type: 'integer',
    description:
      'How many of those belong to an earlier month, which was final when they were booked.',
  })
  late_count!: number;

  @Amount('All payments before fees, whoever holds the money.')
  sales!: number;

  @Amount('All refunds, as a negative amount.')
  refunds!: number;

  @Amount('The fees on `sales`.')
  fees!: number;

  @Amount('What refunds gave back of fees, as a negative amount.')
  fees_refunded!: number;

  @Amount('`fees` plus `fees_refunded`: what the operator earned.')
  net_fees!: number;

  @ApiProperty({ type: FeesOwedView, description: 'What the merchant owes the operator.' })
  fees_owed!: FeesOwedView;

  @ApiProperty({ type: HeldBalanceView, description: 'What the operator holds for the merchant.' })
  balance!: HeldBalanceView;

  @ApiProperty({
    type: AmountDueView,
    description: 'The difference of the two closings. The gateway settles each on its own.',
  })
  net!: AmountDueView;
}

export class StatementView {
  @ApiProperty({ example: '2026-05' })
  month!: string;

  @ApiProperty()
  merchant_id!: string;

  @ApiProperty()
  merchant_name!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({ enum: STATUSES, description: 'A `final` statement never changes.' })
  status!: (typeof STATUSES)[number];

  @ApiProperty({ format: 'date', description: 'The first UTC day.' })
  start!: string;

  @ApiProperty({ format: 'date', description: 'The last UTC day.' })
  end!: string;

  @ApiProperty({ type: [CurrencyStatementView], description: 'One for each settlement currency.' })
  currencies!: CurrencyStatementView[];
}

export class AllStatementsView {
  @ApiProperty({ type: [StatementView] })
  data!: StatementView[];

  @ApiProperty({ type: PaginationView })
  pagination!: PaginationView;

  @ApiProperty({ type: [CurrencyStatementView], description: 'The sums over every page.' })
  totals!: CurrencyStatementView[];

  @ApiProperty({
    type: [String],
    description:
      'Merchants that are left out, also of `totals`, since a stream of theirs is quarantined.',
  })
  missing_merchant_ids!: string[];
}

export function presentStatement(statement: Statement): StatementView {
  const { month } = statement;
  return {
    month,
    merchant_id: statement.merchantId,
    merchant_name: statement.merchantName,
    livemode: statement.livemode,
    status: statement.isFinal ? 'final' : 'open',
    start: `${month}-01`,
    end: plusDays(`${plusMonths(month, 1)}-01`, -1),
    currencies: statement.accounts.map(presentAccount),
  };
}

export function presentTotals(statements: Statement[]): CurrencyStatementView[] {
  const accounts = statements.flatMap((statement) => statement.accounts);
  return [...Map.groupBy(accounts, ({ currency }) => currency)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([currency, all]) =>
      presentAccount({
        currency,
        before: all.map(({ before }) => before).reduce(sumOf, NOTHING),
        during: all.map(({ during }) => during).reduce(sumOf, NOTHING),
      }),
    );
}

export function presentAccount({ currency, before, during }: Account): CurrencyStatementView {
  const after = sumOf(before, during);
  const net = Number(minus(feesOwedAfter(after), balanceAfter(after)));
  const less = (a: string | number, b: string): number => Number(minus(a, b));
  return {
    currency,
    payment_count: Number(during.payments),
    refund_count: Number(during.refunds),
    late_count: Number(during.lateRows),
    sales: less(during.settlement, during.refundedSettlement),
    refunds: Number(during.refundedSettlement),
    fees: less(during.fees, during.refundedFees),
    fees_refunded: Number(during.refundedFees),
    net_fees: Number(during.fees),
    fees_owed: {
      opening: Number(feesOwedAfter(before)),
      fees: less(during.owedToOperator, during.refundedToOperator),
      fees_refunded: Number(during.refundedToOperator),
      remittances: less(0, during.remittedForFees),
      closing: Number(feesOwedAfter(after)),
    },
    balance: {
      opening: Number(balanceAfter(before)),
      payments: less(during.owedToMerchant, during.refundedToMerchant),
      refunds: Number(during.refundedToMerchant),
      remittances: Number(during.remittedForBalance),
      withdrawals: less(0, during.withdrawn),
      closing: Number(balanceAfter(after)),
    },
    net: {
      owed_by: net === 0 ? 'nobody' : net > 0 ? 'merchant' : 'operator',
      value: Math.abs(net),
    },
  };
}
