import { markedEncodingOf, readRecords, type RecordFormat, type Row } from '#libs/tables';
import { HEAD_ROWS } from '../limits.js';
import { DELIMITERS, type KeyFileOptions, type Separator } from '../options.js';
import { problem } from '../problems.js';
import { trimmed } from './cells.js';
import { isKeyHeading } from './headings.js';
import type { Table } from './table.js';

const CANDIDATES = ['tab', 'comma', 'semicolon', 'pipe'] as const;
const QUOTED_CELL = /(^|[\t,;|]) *"((?:[^"]|"")*)"/gm;
/** Excel's own way to name the separator, on the first line. */
const DECLARATION = /^"?sep=([\t,;|])"?[\r\n]/i;

export function textTable(
  head: Buffer,
  content: AsyncIterable<Uint8Array>,
  options: KeyFileOptions,
): Table {
  const encoding = markedEncodingOf(head) ?? options.encoding ?? 'utf-8';
  const start = new TextDecoder(encoding).decode(head);
  const declared = CANDIDATES.find((name) => DELIMITERS[name] === DECLARATION.exec(start)?.[1]);
  const separator = options.separator ?? declared ?? separatorIn(start);
  // A list with no separator in it may still be a CSV file of one column, with quoted cells.
  const delimiter = DELIMITERS[separator ?? 'comma'];
  return {
    format: separator && separator !== 'none' ? 'csv' : 'text',
    encoding,
    separator,
    sheets: [],
    problem: isOtherSheet(options.sheet)
      ? problem('no_such_sheet', undefined, options.sheet)
      : undefined,
    rows: rowsOf(content, { encoding, delimiter, skip: declared ? 1 : 0, trim: true }),
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}

function isOtherSheet(sheet = '1'): boolean {
  return sheet !== '1';
}

/** The one that sets a key's heading apart, or else the one that most lines have. */
function separatorIn(text: string): Separator | undefined {
  const lines = text
    .replace(
      QUOTED_CELL,
      (_, before: string, cell: string) => before + cell.replace(/[\s,;|]/g, ' '),
    )
    .split(/[\r\n]+/, HEAD_ROWS);
  const scored = CANDIDATES.map((name) => {
    const rows = lines
      .map((line) => line.trim().split(DELIMITERS[name]))
      .filter(({ length }) => length > 1);
    const hasHeading = rows.some((cells) => cells.some((cell) => isKeyHeading(cell.trim())));
    return { name, score: rows.length + (hasHeading ? HEAD_ROWS : 0) };
  });
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.name;
}

async function* rowsOf(
  content: AsyncIterable<Uint8Array>,
  format: RecordFormat,
): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  const steps = readRecords(content, format, (record, line, isQuoted) => {
    const cells = record.map(trimmed);
    if (cells.some(Boolean)) rows.push({ line, cells, isQuoted });
  });
  try {
    while (!(await steps.next()).done) yield rows.splice(0);
  } catch (error) {
    // The preview shows the rows above the one that failed.
    yield rows;
    throw error;
  }
}
