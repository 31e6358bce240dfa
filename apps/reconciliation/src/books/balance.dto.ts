import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { FUNDS_HOLDERS, type FundsHolder } from '#libs/domain/directory';
import { TimeProperty } from '#libs/runtime/http';
import type { Books } from './books.state.js';
import { standingsOf, type Unrecorded } from './standing.js';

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
  unrecorded: Unrecorded,
  holder: FundsHolder,
): BalanceView {
  return {
    livemode: books.livemode,
    funds_held_by: holder,
    balances: standingsOf(books, unrecorded).map((standing) => ({
      currency: standing.currency,
      available: Number(standing.available),
      pending: Number(standing.pending),
      withdrawn: Number(standing.withdrawn),
      fees_owed: books.livemode ? Number(standing.feesOwed) : undefined,
    })),
    corrected_at: books.correction?.correctedAt,
  };
}
