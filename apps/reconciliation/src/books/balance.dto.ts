import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { type Books, FUNDS_HOLDERS, type FundsHolder } from '#libs/contracts';
import { TimeProperty } from '#libs/runtime/http';
import { balancesOf, type UnrecordedTotals } from './balances.js';

class CurrencyBalanceView {
  @ApiProperty()
  currency!: string;

  @ApiProperty({
    description:
      'Minor units: what the operator holds for the merchant from closed days, less withdrawals. Below zero, the merchant has had too much.',
  })
  available!: number;

  @ApiProperty({
    description: 'Minor units: what the operator holds for the merchant from days not yet closed.',
  })
  pending!: number;

  @ApiProperty({
    type: 'integer',
    description: 'Minor units: all withdrawals, paid or not, but for cancelled ones.',
  })
  withdrawn!: number;

  @ApiPropertyOptional({
    type: Number,
    description:
      "In live mode. Minor units: the fees that the merchant owes the operator, on money that landed in the merchant's own account.",
  })
  fees_owed?: number;
}

export class BalanceView {
  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({ enum: FUNDS_HOLDERS, description: 'Who holds the money of new payments.' })
  funds_held_by!: FundsHolder;

  @ApiProperty({ type: [CurrencyBalanceView] })
  balances!: CurrencyBalanceView[];

  @TimeProperty(
    "When live payments of release 0.1.0 were taken out of the balance, as their money is the merchant's already.",
    false,
  )
  corrected_at?: string;
}

export function presentBalance(
  books: Books,
  unrecorded: UnrecordedTotals,
  holder: FundsHolder,
): BalanceView {
  return {
    livemode: books.livemode,
    funds_held_by: holder,
    balances: balancesOf(books, unrecorded).map((balance) => ({
      currency: balance.currency,
      available: Number(balance.available),
      pending: Number(balance.pending),
      withdrawn: Number(balance.withdrawn),
      fees_owed: books.livemode ? Number(balance.feesOwed) : undefined,
    })),
    corrected_at: books.correction?.correctedAt,
  };
}
