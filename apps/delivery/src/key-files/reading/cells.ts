import { type Cell, type NumberCell, PRECISION, type Row } from '#libs/tables';
import { MAX_COLUMNS } from '../limits.js';
import { type InvalidKeyFile, problem } from '../problems.js';

const SPACE = /[\s\p{Cf}]/u;
const PLAIN_FORMAT = /^(General|@|#*0?)$/i;
/** Colours, and padding that only aligns. */
const LAYOUT = /"[^"]*"|\\.|(\[[A-Za-z]+\d*]|[_*].)/g;
const FORMAT_PART = /"([^"]*)"|\\(.)|([0#])|([- ()/:])|./gs;

/** Also without the invisible characters that come along when a key is copied from a page. */
export function trimmed(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && SPACE.test(text.charAt(start))) start++;
  while (start < end && SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** As a person would recognise it, whether or not it can be a key. */
export function textOf(cell: Cell = ''): string {
  if (typeof cell === 'string') return trimmed(cell);
  return cell.kind === 'number' ? (digitsOf(cell) ?? String(cell.value)) : cell.text;
}

export function textsOf({ cells }: Row): string[] {
  return Array.from(cells.slice(0, MAX_COLUMNS), (cell) => textOf(cell));
}

/** Why a cell that is not text cannot give back what was typed, if it cannot. */
export function problemWith(cell: Exclude<Cell, string>, line: number): InvalidKeyFile | undefined {
  const text = textOf(cell);
  if (cell.kind === 'time') return problem('date', line, text.replace(/[ T]00:00:00Z?$/, ''));
  if (cell.kind === 'uncalculated') return problem('uncalculated', line);
  if (cell.kind !== 'number') return problem('not_text', line, text);
  // Programs that cannot calculate store 0 as a formula's result.
  if (cell.hasFormula && cell.value === 0) return problem('uncalculated', line);
  if (cell.value >= 10 ** PRECISION) return problem('rounded_number', line, text);
  return digitsOf(cell) === undefined ? problem('not_text', line, text) : undefined;
}

export function isPadded({ format = '' }: NumberCell): boolean {
  return !PLAIN_FORMAT.test(patternOf(format));
}

/** The part of a format that is for positive numbers. */
function patternOf(format: string): string {
  const [positive = ''] = format.split(';');
  return positive.replace(LAYOUT, (all, layout?: string) => (layout ? '' : all));
}

/** A whole number as its format shows it, if that is plain or like `000000`, `0000-0000` or `"A"000`. */
function digitsOf({ value, format }: NumberCell): string | undefined {
  if (format === undefined || !Number.isInteger(value) || value < 0) return undefined;
  if (value >= 10 ** PRECISION) return undefined;
  const pattern = patternOf(format);
  let digits = String(value);
  if (PLAIN_FORMAT.test(pattern)) return digits;
  const parts = [...pattern.matchAll(FORMAT_PART)];
  const first = parts.findIndex(([, , , place]) => place);
  if (first < 0) return undefined;
  let text = '';
  for (const [at, [, quoted, escaped, place, sign]] of [...parts.entries()].reverse()) {
    const literal = quoted ?? escaped ?? sign;
    if (literal !== undefined) text = literal + text;
    else if (!place) return undefined;
    else {
      // The first place takes all the digits that are left.
      const taken = at === first ? digits : digits.slice(-1);
      digits = digits.slice(0, digits.length - taken.length);
      text = (taken || (place === '0' ? '0' : '')) + text;
    }
  }
  return text.trim();
}
