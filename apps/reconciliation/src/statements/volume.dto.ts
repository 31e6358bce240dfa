import { ApiProperty } from '@nestjs/swagger';
import type { Books } from '#libs/contracts';
import { isId } from '#libs/kernel';
import { plus } from '#libs/money';
import { field, IntegerField, onText, satisfying } from '#libs/runtime/http';
import { type Mode, ModeField } from './statement.dto.js';

const MAX_MERCHANTS = 100;

export class VolumesQuery {
  @field(
    { description: `Up to ${MAX_MERCHANTS} ids, separated by commas.` },
    {
      expected: `1 to ${MAX_MERCHANTS} merchants' ids, separated by commas`,
      normalize: onText((text) => text.split(',')),
      schema: { type: String },
      validators: satisfying(
        'areMerchantIds',
        (ids) =>
          Array.isArray(ids) &&
          ids.length <= MAX_MERCHANTS &&
          ids.every((id) => isId('m', String(id))),
      ),
    },
  )
  merchant_ids!: string[];

  @IntegerField({
    description: 'How many UTC days, with today as the last.',
    min: 1,
    max: 366,
    default: 30,
    fromText: true,
  })
  days = 30;

  @ModeField()
  mode: Mode = 'live';
}

class CurrencyVolumeView {
  @ApiProperty()
  currency!: string;

  @ApiProperty({ description: 'Minor units: payments less refunds, before fees.' })
  settlement!: number;

  @ApiProperty({ description: 'Minor units, less what refunds gave back.' })
  fees!: number;
}

export class VolumeView {
  @ApiProperty()
  merchant_id!: string;

  @ApiProperty({
    description: 'False while a stream of theirs is quarantined. The figures are then too low.',
  })
  complete!: boolean;

  @ApiProperty({ type: 'integer' })
  payment_count!: number;

  @ApiProperty({ type: 'integer' })
  refund_count!: number;

  @ApiProperty({ type: [CurrencyVolumeView] })
  currencies!: CurrencyVolumeView[];

  @ApiProperty({
    type: String,
    format: 'date',
    nullable: true,
    description: 'The last UTC day with a payment, however long ago.',
  })
  last_payment_on!: string | null;
}

export class VolumesView {
  @ApiProperty({ format: 'date' })
  start!: string;

  @ApiProperty({ format: 'date' })
  end!: string;

  @ApiProperty({ type: [VolumeView], description: 'In the order asked for.' })
  volumes!: VolumeView[];
}

export function presentVolume(books: Books, start: string, complete: boolean): VolumeView {
  const days = Object.entries(books.closedDays).map(([date, totals = []]) => ({ date, totals }));
  const totals = days.filter(({ date }) => date >= start).flatMap((day) => day.totals);
  const paidOn = days.filter((day) => day.totals.some(({ payments }) => payments > 0));
  const sum = (amounts: (string | number)[]): number => Number(amounts.reduce(plus, '0'));
  return {
    merchant_id: books.merchantId,
    complete,
    payment_count: sum(totals.map(({ payments }) => payments)),
    refund_count: sum(totals.map(({ refunds }) => refunds)),
    currencies: [...Map.groupBy(totals, ({ currency }) => currency)]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([currency, all]) => ({
        currency,
        settlement: sum(all.map(({ settlement }) => settlement)),
        fees: sum(all.map(({ fees }) => fees)),
      })),
    last_payment_on:
      paidOn
        .map(({ date }) => date)
        .sort()
        .at(-1) ?? null,
  };
}
