import { IsIn } from 'class-validator';
import { IANAZone } from 'luxon';
import { CHANNELS } from '#libs/channels';
import { ChoiceField, field, type FieldOptions, onText, satisfying } from '#libs/runtime/http';
import { isDateOrTime } from '../calendar.js';

const FORMATS = ['json', 'csv'] as const;
const COLUMNS = ['standard', 'extended', 'spreadsheet'] as const;

export type Format = (typeof FORMATS)[number];
export type Columns = (typeof COLUMNS)[number];

function textThat(name: string, test: (text: string) => boolean): PropertyDecorator[] {
  const validate = (value: unknown): boolean => typeof value === 'string' && test(value);
  return satisfying(name, validate);
}

/** Stays text, because what a date means depends on `timezone`. */
function DateOrTimeField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'a date such as 2026-05-27, or a time such as 2026-05-27T09:30:00Z',
    // The `+` of an offset becomes a space in a query that was not encoded.
    normalize: onText((text) =>
      text
        .replace(/(T.+) (?=\d\d:?\d\d$)/i, '$1+')
        .replace(' ', 'T')
        .toUpperCase(),
    ),
    schema: { type: String },
    validators: textThat('isDateOrTime', isDateOrTime),
  });
}

export function ZoneField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'an IANA time zone, such as Asia/Shanghai',
    normalize: onText((text) => text.replace(' ', '+')),
    schema: { type: String },
    validators: textThat('isZone', (text) => IANAZone.isValidZone(text)),
  });
}

function ChannelsField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: `one or more of ${CHANNELS.join(', ')}, separated by commas`,
    normalize: onText((text) => text.split(',').map((name) => name.trim().toLowerCase())),
    schema: { type: String },
    validators: [IsIn(CHANNELS, { each: true })],
  });
}

function StartField(): PropertyDecorator {
  return DateOrTimeField({ description: 'The first day or moment.', example: '2026-05-01' });
}

function EndField(): PropertyDecorator {
  return DateOrTimeField({
    description: 'The last day or moment, included.',
    example: '2026-05-27',
  });
}

class RowsQuery {
  @ZoneField({ description: 'The zone whose days are meant.', default: 'UTC' })
  timezone = 'UTC';

  @ChannelsField({ description: 'Only these channels.', example: 'alipay,wechat', optional: true })
  channels?: string[];
}

export class SummaryQuery extends RowsQuery {
  @StartField()
  start!: string;

  @EndField()
  end!: string;
}

class ReportQuery extends RowsQuery {
  @ChoiceField({
    description:
      'For CSV. `extended` adds columns. `spreadsheet` has the same ones, with amounts in major units.',
    of: COLUMNS,
    default: 'standard',
  })
  columns: Columns = 'standard';
}

export class DailyReportQuery extends ReportQuery {
  @DateOrTimeField({ description: 'The day, or a time in it. Today if left out.', optional: true })
  date?: string;

  @ChoiceField({ description: 'The form of the report.', of: FORMATS, default: 'json' })
  format: Format = 'json';
}

export class ExportQuery extends ReportQuery {
  @StartField()
  start!: string;

  @EndField()
  end!: string;

  @ChoiceField({ description: 'The form of the report.', of: FORMATS, default: 'csv' })
  format: Format = 'csv';
}
