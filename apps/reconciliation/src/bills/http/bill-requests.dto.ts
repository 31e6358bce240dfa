import { CHANNELS } from '#libs/channels';
import {
  ChoiceField,
  field,
  type FieldOptions,
  PageQuery,
  satisfying,
  TextField,
} from '#libs/runtime/http';
import { isDateOrTime } from '../../calendar.js';
import { IF_EXISTS, type IfExists } from '../bill-exists.js';
import { FINDING_KINDS } from '../matching/findings.js';

function DayField(options: FieldOptions): PropertyDecorator {
  const validate = (value: unknown): boolean =>
    typeof value === 'string' && /^20\d\d-\d\d-\d\d$/.test(value) && isDateOrTime(value);
  return field(options, {
    expected: 'a date such as 2026-05-27',
    schema: { type: String, format: 'date' },
    validators: satisfying('isDay', validate),
  });
}

function IfExistsField(): PropertyDecorator {
  return ChoiceField({
    description: '`refuse` answers `bill_exists` in place of replacing the bill that the day has.',
    of: IF_EXISTS,
    default: 'replace',
  });
}

export class UploadBillQuery {
  @ChoiceField({ description: 'Whose layout the file has.', of: CHANNELS })
  channel!: string;

  @DayField({
    description:
      "The bill's day. Needed only if the file has no rows, or dates such as 05/06/2026.",
    optional: true,
  })
  date?: string;

  @TextField({
    description:
      'The `id` or the `account` of your channel account, if you have had several and the file does not say.',
    max: 64,
    optional: true,
  })
  account_id?: string;

  @IfExistsField()
  if_exists: IfExists = 'replace';
}

export class FetchBillRequest {
  @ChoiceField({ description: 'The channel of your live account.', of: CHANNELS })
  channel!: string;

  @DayField({ description: "A day that is over in the channel's time zone." })
  date!: string;

  @IfExistsField()
  if_exists: IfExists = 'replace';
}

export class BillsQuery extends PageQuery {
  @ChoiceField({ description: "Only this channel's.", of: CHANNELS, optional: true })
  channel?: string;

  @DayField({ description: 'Only from this day on.', optional: true })
  start?: string;

  @DayField({ description: 'Only up to this day, which is included.', optional: true })
  end?: string;
}

const KIND = { description: 'Only those of this kind.', of: FINDING_KINDS, optional: true };

export class DiscrepanciesQuery extends PageQuery {
  @ChoiceField(KIND)
  kind?: string;
}

const DISCREPANCY_COLUMNS = ['standard', 'spreadsheet'] as const;

export class DiscrepancyExportQuery {
  @ChoiceField(KIND)
  kind?: string;

  @ChoiceField({
    description: '`spreadsheet` has amounts in major units, and adds `meaning` and `advice`.',
    of: DISCREPANCY_COLUMNS,
    default: 'standard',
  })
  columns: (typeof DISCREPANCY_COLUMNS)[number] = 'standard';
}
