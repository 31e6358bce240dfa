import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsObject } from 'class-validator';
import { type PublishedRates, RATE_SOURCES, ratesExpireAt } from '#libs/contracts';
import { existing, timestamp } from '#libs/kernel';
import { SANDBOX_CURRENCIES, sandboxRate } from '#libs/money';
import { CurrencyField, field, DateTimeField, TimeProperty } from '#libs/runtime/http';

const RATES = 'Major units of each currency for one major unit of the base.';

export class PublishRatesRequest {
  @CurrencyField({ description: 'The currency that the rates are quoted for.', example: 'USD' })
  base!: string;

  @field(
    { description: `${RATES} With none, only the feed counts.`, example: { CNY: '7.0621' } },
    {
      expected: 'an object such as {"CNY": "7.0621"}',
      schema: {
        type: 'object',
        additionalProperties: { oneOf: [{ type: 'string' }, { type: 'number' }] },
      },
      validators: [IsObject()],
    },
  )
  rates!: Record<string, unknown>;

  @DateTimeField({
    description: 'The UTC day that the rates are for. Today if left out.',
    optional: true,
  })
  as_of?: number;
}

export class RateTableView {
  @ApiProperty({ enum: [...RATE_SOURCES, 'sandbox'] })
  source!: string;

  @ApiProperty()
  base!: string;

  @ApiProperty({
    type: 'object',
    additionalProperties: { type: 'string' },
    selfRequired: true,
    description: RATES,
  })
  rates!: Record<string, string>;

  @ApiPropertyOptional({ type: String, format: 'date' })
  as_of?: string;

  @TimeProperty('From then on the table is not used.', false)
  expires_at?: string;
}

export class RatesView {
  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({
    type: [RateTableView],
    description: 'A payment takes its rate from the first unexpired table with both currencies.',
  })
  tables!: RateTableView[];
}

export const SANDBOX_TABLE: RateTableView = {
  source: 'sandbox',
  base: 'USD',
  rates: Object.fromEntries(
    SANDBOX_CURRENCIES.map((code) => [code, existing(sandboxRate('USD', code))]),
  ),
};

export function presentTable({ source, base, rates, asOf }: PublishedRates): RateTableView {
  return { source, base, rates, as_of: asOf, expires_at: timestamp(ratesExpireAt(asOf)) };
}
