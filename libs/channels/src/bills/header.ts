import { isUtf8 } from 'node:buffer';
import { foreignFormatOf, markedEncodingOf } from '#libs/tables';
import { CHANNELS, layoutOf } from '../registry.js';
import { plainText, type Header } from './cells.js';
import type { BillLayout } from './layout.js';
import { UnreadableBill } from './unreadable-bill.js';

const DELIMITERS = [',', '\t', ';', '|'];
const MAX_TITLE_LINES = 100;

/** How a file is written, as its first bytes show. */
export interface Dialect extends Header {
  encoding: string;
  /** The lines above the header. */
  titles: string[];
  /** The required columns that the header lacks. */
  missing: string[];
}

type Headings = Pick<BillLayout, 'legacyEncoding' | 'columns' | 'required'>;

/** Case, spacing, dots, character width and a unit in brackets do not count. */
function headingKey(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\((元|thb|baht|บาท)\)|[\s_."'`\uFEFF-]/g, '');
}

/** The line that is most like the layout's header, if any is much like it. */
export function findDialect(head: Buffer, layout: Headings): Dialect | undefined {
  const unicode = unicodeEncodingOf(head);
  if (unicode) return findHeader(head, layout, unicode);
  // One stray byte in a product's name does not make the whole file another encoding.
  return findHeader(head, layout, layout.legacyEncoding) ?? findHeader(head, layout, 'utf-8');
}

function findHeader(head: Buffer, layout: Headings, encoding: string): Dialect | undefined {
  const lines = new TextDecoder(encoding).decode(head).split(/\r*\n|\r/, MAX_TITLE_LINES);
  let best: Dialect | undefined;
  for (const [at, line] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const headings = line.split(delimiter).map((cell) => plainText(cell.replaceAll('"', '')));
      const positions = positionsIn(headings, layout);
      const missing = layout.required.filter((column) => !positions.has(column));
      const isNear = missing.length <= layout.required.length / 2;
      if (!isNear || (best && best.missing.length <= missing.length)) continue;
      best = { encoding, delimiter, headings, positions, missing, titles: lines.slice(0, at) };
      if (missing.length === 0) return best;
    }
  }
  return best;
}

/** Throws the likeliest reason why the file is not of this layout. */
export function dialectOf(head: Buffer, layout: BillLayout): Dialect {
  const dialect = findDialect(head, layout);
  if (!dialect || dialect.missing.length > 0) throw explainMismatch(head, layout, dialect);
  const keys = dialect.headings.map(headingKey);
  for (const at of dialect.positions.values()) {
    if (keys.lastIndexOf(keys[at] ?? '') === at) continue;
    const line = dialect.titles.length + 1;
    throw new UnreadableBill(`the header has ${dialect.headings[at] ?? ''} twice`, { line });
  }
  return dialect;
}

function explainMismatch(head: Buffer, layout: BillLayout, nearest?: Dialect): UnreadableBill {
  if (head.length === 0) return new UnreadableBill('the file is empty');
  for (const channel of CHANNELS) {
    const other = layoutOf(channel);
    const found = findDialect(head, other);
    if (found?.missing.length !== 0) continue;
    const reason = `this is ${other.name}; send it with channel=${channel}`;
    return new UnreadableBill(reason, { line: found.titles.length + 1 });
  }
  for (const { legacyEncoding, lookalikes } of CHANNELS.map(layoutOf)) {
    for (const { headings, what } of lookalikes) {
      const columns = Object.fromEntries(headings.entries());
      const found = findDialect(head, { legacyEncoding, columns, required: Object.keys(columns) });
      if (found?.missing.length === 0)
        return new UnreadableBill(`this is ${what}. ${layout.whereToGet}`);
    }
  }
  const headingsOf = (columns: string[]): string =>
    columns.map((column) => layout.columns[column]?.[0]).join(', ');
  if (nearest) {
    const reason = `the header lacks ${headingsOf(nearest.missing)}, so this is not ${layout.name}`;
    return new UnreadableBill(reason, { line: nearest.titles.length + 1 });
  }
  const format = foreignFormatOf(head, 'download the bill as CSV or .xlsx instead');
  if (format) return new UnreadableBill(`the file is ${format}`);
  const expected = `${headingsOf(layout.required)} in Unicode or ${layout.legacyEncoding}`;
  return new UnreadableBill(`no line is the header of ${layout.name}, which has ${expected}`, {
    line: 1,
  });
}

function positionsIn(headings: string[], { columns }: Headings): Map<string, number> {
  const keys = headings.map(headingKey);
  const positions = new Map<string, number>();
  for (const [column, names] of Object.entries(columns)) {
    const at = names.map((name) => keys.indexOf(headingKey(name))).find((found) => found >= 0);
    if (at !== undefined) positions.set(column, at);
  }
  return positions;
}

function unicodeEncodingOf(head: Buffer): string | undefined {
  const marked = markedEncodingOf(head);
  if (marked) return marked;
  // UTF-16 without a mark shows by the zero beside each separator and digit.
  const [even, odd] = [0, 1].map(
    (side) => head.filter((byte, at) => byte === 0 && at % 2 === side).length,
  ) as [number, number];
  if (even + odd > head.length / 20) return odd > even ? 'utf-16le' : 'utf-16be';
  // The head may end within a character.
  const isValid = [0, 1, 2, 3].some((cut) => isUtf8(head.subarray(0, head.length - cut)));
  return isValid ? 'utf-8' : undefined;
}
