import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsBoolean, IsIn } from 'class-validator';
import { ChoiceField, field, onText, TextField } from '#libs/runtime/http';
import { MAX_HEADER_LINE } from '../limits.js';
import { DELIMITERS, ENCODINGS, type KeyFileOptions, type Separator } from '../options.js';
import { type Reason, REASONS } from '../problems.js';
import { type Warning, WARNING_CODES } from '../warnings.js';

const SEPARATORS = Object.keys(DELIMITERS);

const HEADERS = [true, false, ...Array.from({ length: MAX_HEADER_LINE }, (_, at) => at + 1)];

/** A query has only text. */
const fromText = onText(
  (text) => HEADERS.find((value) => String(value) === text.toLowerCase()) ?? text,
);

export class KeyFileQuery implements KeyFileOptions {
  @TextField({
    description:
      "The keys' column: its heading, or its number from 1. Several, as in `1,2`, are joined with `----`.",
    max: 200,
    optional: true,
  })
  column?: string;

  @field(
    {
      description: 'Whether there is a header, or its line. Lines above the header are left out.',
      optional: true,
    },
    {
      expected: `true, false or a line number from 1 to ${MAX_HEADER_LINE}`,
      normalize: fromText,
      schema: {
        oneOf: [{ type: 'boolean' }, { type: 'integer', minimum: 1, maximum: MAX_HEADER_LINE }],
      },
      validators: [IsIn(HEADERS)],
    },
  )
  header?: boolean | number;

  @TextField({
    description: "A workbook's sheet: its name, or its number from 1.",
    max: 100,
    optional: true,
  })
  sheet?: string;

  @ChoiceField({
    description:
      'What stands between the columns of a text. With `none`, each whole line is a key.',
    of: SEPARATORS,
    optional: true,
  })
  separator?: Separator;

  @ChoiceField({
    description: 'Of a text without a byte-order mark. The default is UTF-8.',
    of: ENCODINGS,
    optional: true,
  })
  encoding?: string;

  @field(
    {
      description: "Takes text that looks like a total, a note or a spreadsheet's damage as a key.",
      optional: true,
    },
    {
      expected: 'true or false',
      normalize: fromText,
      schema: { type: Boolean },
      validators: [IsBoolean()],
    },
  )
  verbatim?: boolean;
}

export class KeyFileWarningView {
  @ApiProperty({ type: String, enum: WARNING_CODES })
  code!: Warning['code'];

  @ApiProperty()
  message!: string;

  @ApiProperty({ type: 'integer', description: 'The first line that it is about.' })
  line!: number;

  @ApiProperty({ type: 'integer', description: 'How many lines it is about.' })
  count!: number;
}

export class KeyImportView {
  @ApiProperty({ type: 'integer' })
  added!: number;

  @ApiProperty({
    type: 'integer',
    description: 'Keys that the pool has had, or that the file repeats.',
  })
  duplicates!: number;

  @ApiProperty({ type: [String], description: 'The first few of them.' })
  duplicate_samples!: string[];

  @ApiProperty({ type: String, enum: ['text', 'csv', 'xlsx'] })
  format!: 'text' | 'csv' | 'xlsx';

  @ApiProperty({ type: String, nullable: true })
  sheet!: string | null;

  @ApiProperty({
    type: 'integer',
    nullable: true,
    description: 'The line that was taken as the header. It and all above it were left out.',
  })
  header_line!: number | null;

  @ApiProperty({
    type: 'integer',
    isArray: true,
    description: 'Where the keys are, counted from 1.',
  })
  key_columns!: number[];

  @ApiProperty({ type: [KeyFileWarningView] })
  warnings!: KeyFileWarningView[];
}

export class KeyFileProblemView {
  @ApiProperty({ type: String, enum: REASONS })
  reason!: Reason;

  @ApiProperty()
  message!: string;

  @ApiPropertyOptional({ type: 'integer' })
  line?: number;

  @ApiPropertyOptional()
  value?: string;
}

export class KeyFileColumnView {
  @ApiProperty({ type: 'integer' })
  number!: number;

  @ApiProperty({ type: String, nullable: true, description: 'Its heading.' })
  name!: string | null;
}

export class KeyFileRowView {
  @ApiProperty({ type: 'integer' })
  line!: number;

  @ApiProperty({ type: [String], description: 'Each is cut to 100 characters.' })
  cells!: string[];
}

export class KeyFilePreviewView extends KeyImportView {
  @ApiPropertyOptional({
    type: KeyFileProblemView,
    description: 'Why an import would be refused. `added` and `duplicates` are then 0.',
  })
  problem?: KeyFileProblemView;

  @ApiProperty({ type: String, nullable: true })
  encoding!: string | null;

  @ApiProperty({ type: String, enum: [...SEPARATORS, null], nullable: true })
  separator!: Separator | null;

  @ApiProperty({ type: [String], description: 'The sheets that have content.' })
  sheets!: string[];

  @ApiProperty({ type: [KeyFileColumnView], description: 'The first 50.' })
  columns!: KeyFileColumnView[];

  @ApiProperty({
    type: [KeyFileRowView],
    description: 'The first rows, with any title and header.',
  })
  rows!: KeyFileRowView[];

  @ApiProperty({ type: [String] })
  first_keys!: string[];
}
