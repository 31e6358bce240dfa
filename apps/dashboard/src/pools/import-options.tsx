import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Check, FieldGroup, Select } from '../ui/fields.js';
import { WORDS } from './import-wording.js';

type Preview = Schemas['KeyFilePreviewView'];

export type Options = Partial<
  Record<'sheet' | 'header' | 'column' | 'separator' | 'encoding' | 'verbatim', string>
>;

/** The problems that `verbatim` overrules. */
const DOUBTS: Schemas['KeyFileProblemView']['reason'][] = [
  'zero_tails',
  'lost_zeros',
  'like_date',
  'like_number',
  'quoted',
  'not_a_key',
];

interface Props {
  preview: Preview;
  options: Options;
  isPasted: boolean;
  isDisabled: boolean;
  onChange: (options: Options) => void;
}

export function ImportOptions({
  preview,
  options,
  isPasted,
  isDisabled,
  onChange,
}: Props): ReactNode {
  const { sheets, rows, columns, problem } = preview;
  const isText = preview.format !== 'xlsx';
  const sheet = options.sheet ?? (problem?.reason === 'sheet_unclear' ? '' : (preview.sheet ?? ''));
  const headers = rows.map(({ line }) => [line, WORDS.headerAt(line)] as const);
  const chosen = options.column?.split(',').filter(Boolean).map(Number) ?? preview.key_columns;
  function toggle(number: number): void {
    const next = chosen.includes(number)
      ? chosen.filter((other) => other !== number)
      : [...chosen, number];
    onChange({ ...options, column: next.sort((a, b) => a - b).join(',') });
  }
  return (
    <>
      <div className="row fields">
        {sheets.length > 1 && (
          <Select
            label={WORDS.sheet}
            disabled={isDisabled}
            value={sheet && `:${sheet}`}
            options={{
              ...(sheet === '' && { '': WORDS.chooseSheet }),
              // An object would put names that are numbers first.
              ...Object.fromEntries(sheets.map((name) => [`:${name}`, name])),
            }}
            onChange={({ target }) => onChange({ sheet: target.value.slice(1) })}
          />
        )}
        <Select
          label={WORDS.header}
          disabled={isDisabled}
          value={options.header ? `:${options.header}` : ''}
          options={{
            '': WORDS.automatic,
            ':false': WORDS.noHeader,
            ...Object.fromEntries(headers.map(([line, text]) => [`:${line}`, text])),
          }}
          onChange={({ target }) => onChange({ ...options, header: target.value.slice(1) })}
        />
        {isText && (
          <Select
            label={WORDS.separator}
            disabled={isDisabled}
            value={options.separator ?? ''}
            options={{ '': WORDS.automatic, ...WORDS.separators }}
            onChange={({ target }) =>
              onChange({ ...options, column: undefined, separator: target.value })
            }
          />
        )}
        {isText && !isPasted && (
          <Select
            label={WORDS.encoding}
            disabled={isDisabled}
            value={options.encoding ?? preview.encoding ?? ''}
            options={WORDS.encodings}
            onChange={({ target }) => onChange({ ...options, encoding: target.value })}
          />
        )}
      </div>
      {columns.length > 1 && (isText || sheet !== '') && (
        <FieldGroup label={WORDS.columns} hint={WORDS.columnsHint}>
          {columns.map(({ number, name }) => (
            <Check
              key={number}
              label={name ?? WORDS.column(number)}
              disabled={isDisabled}
              checked={chosen.includes(number)}
              onChange={() => toggle(number)}
            />
          ))}
        </FieldGroup>
      )}
      {(options.verbatim !== undefined || (problem && DOUBTS.includes(problem.reason))) && (
        <Check
          label={WORDS.verbatim}
          disabled={isDisabled}
          checked={options.verbatim === 'true'}
          onChange={({ target }) => onChange({ ...options, verbatim: String(target.checked) })}
        />
      )}
    </>
  );
}
