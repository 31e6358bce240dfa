import { ApiProperty } from '@nestjs/swagger';
import type { Books, EventOf } from '#libs/contracts';
import { isCurrency } from '#libs/money';
import {
  BooleanField,
  CurrencyField,
  field,
  MinorUnitsField,
  ObjectField,
  onText,
  satisfying,
} from '#libs/runtime/http';
import { presentTotal } from '../ledger/ledger.dto.js';
import { rowCount, withOwedAmounts } from '../ledger/totals.js';

function PreferredCurrencyField(): PropertyDecorator {
  const description =
    "New payments settle in this. An empty string leaves it to each service's manifest.";
  const validate = (value: unknown): boolean =>
    value === '' || (typeof value === 'string' && isCurrency(value));
  return field(
    { description, example: 'USD', optional: true },
    {
      expected: 'an ISO 4217 currency code, such as USD, or an empty string for none',
      normalize: onText((text) => text.toUpperCase()),
      schema: { type: String, pattern: '^([A-Za-z]{3})?$' },
      validators: satisfying('isCurrencyOrEmpty', validate),
    },
  );
}

class WithdrawalThreshold {
  @MinorUnitsField()
  value!: number;

  @CurrencyField({ description: 'The currency whose balance is withdrawn.', example: 'USD' })
  currency!: string;
}

export class ChangePreferencesRequest {
  @PreferredCurrencyField()
  preferred_settlement_currency?: string;

  @BooleanField({
    description: 'Withdraw the balance when it reaches the threshold.',
    optional: true,
  })
  auto_withdrawal?: boolean;

  @ObjectField({ description: 'The least to withdraw.', of: WithdrawalThreshold, optional: true })
  withdrawal_threshold?: WithdrawalThreshold;
}

export class SettlementPreferencesView {
  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({ type: String, nullable: true })
  preferred_settlement_currency!: string | null;

  @ApiProperty()
  auto_withdrawal!: boolean;

  @ApiProperty({
    type: 'object',
    properties: { value: { type: 'integer' }, currency: { type: 'string' } },
    selfRequired: true,
    nullable: true,
  })
  withdrawal_threshold!: WithdrawalThreshold | null;
}

export function presentPreferences({ livemode, preferences }: Books): SettlementPreferencesView {
  return {
    livemode,
    preferred_settlement_currency: preferences.preferredCurrency ?? null,
    auto_withdrawal: preferences.autoWithdrawal,
    withdrawal_threshold: preferences.threshold ?? null,
  };
}

/** The `data` of `settlement.completed`. A day closes once, so its date serves as its id. */
export function presentClosedDay(
  books: Books,
  { date, totals, closedAt }: EventOf<'DayClosed'>,
): object {
  return {
    id: date,
    date,
    merchant_id: books.merchantId,
    livemode: books.livemode,
    total_transactions: rowCount(totals),
    by_settlement_currency: totals.map((total) => presentTotal(withOwedAmounts(books, total))),
    closed_at: closedAt,
  };
}
