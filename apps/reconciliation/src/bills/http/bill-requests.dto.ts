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
    description: 'Your account at the channel, if you have had several and the file does not say.',
    max: 64,
    optional: true,
  })
  account_id?: string;
}

export class FetchBillRequest {
  @ChoiceField({ description: 'The channel of your live account.', of: CHANNELS })
  channel!: string;

  @DayField({ description: "A day that is over in the channel's time zone." })
  date!: string;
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

export class DiscrepancyExportQuery {
  @ChoiceField(KIND)
  kind?: string;
}
