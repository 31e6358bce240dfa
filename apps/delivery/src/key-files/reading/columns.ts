import { problem } from '../problems.js';
import type { TextRow } from './header.js';
import { isCredentialHeading, isKeyHeading, plainHeading } from './headings.js';

export interface Columns {
  /** From 0. The cells of several are joined into one key. */
  chosen: [number, ...number[]];
  /** Nothing chose it but that the first rows have no other. */
  isOnlyColumn: boolean;
}

export function chooseColumns(
  data: TextRow[],
  header: TextRow | undefined,
  wanted: string | undefined,
  show: (texts: string[]) => string,
): Columns {
  const headings = header?.texts ?? [];
  const width = Math.max(headings.length, ...data.map(({ texts }) => texts.length));
  if (wanted !== undefined) {
    const find = (name: string): number => positionOf(name, headings);
    const names = find(wanted) < 0 ? wanted.split(',') : [wanted];
    const [first = -1, ...others] = new Set(names.map(find));
    if ([first, ...others].some((at) => at < 0 || at >= width))
      throw problem('no_such_column', undefined, wanted);
    return { chosen: [first, ...others], isOnlyColumn: false };
  }

  const filled = Array.from({ length: width }, (_, at) => at).filter((at) =>
    data.some(({ texts }) => texts[at]),
  );
  const keyed = headings.flatMap((heading, at) => (isKeyHeading(heading) ? at : []));
  const hasRival = filled.some((at) => isCredentialHeading(headings[at] ?? ''));
  const [only] = keyed;
  const isEvident = keyed.length === 1 && !hasRival && headings.filter(Boolean).length > 1;
  if (only !== undefined && isEvident && (filled.length === 1 || couldBeKeys(data, only)))
    return { chosen: [only], isOnlyColumn: false };
  const [first = 0, second] = filled;
  if (second === undefined) return { chosen: [first], isOnlyColumn: true };
  const row = data.find(({ texts }) => texts[second]);
  throw problem('column_unclear', row?.line, show(row?.texts ?? []));
}

/** A heading such as "Serial" or "Code" may also stand over the rows' numbers, or a product's code. */
function couldBeKeys(data: TextRow[], column: number): boolean {
  const texts = data.map((row) => row.texts[column] ?? '').filter(Boolean);
  const isCount = texts.length > 0 && texts.every((text) => /^[1-9]\d{0,2}$/.test(text));
  return !isCount && (texts.length < 3 || new Set(texts).size > 1);
}

function positionOf(name: string, headings: string[]): number {
  const wanted = plainHeading(name);
  if (/^\d+$/.test(wanted)) return Number(wanted) - 1;
  const plain = headings.map(plainHeading);
  const at = wanted === '' ? -1 : plain.indexOf(wanted);
  if (at >= 0 && plain.lastIndexOf(wanted) !== at)
    throw problem('column_unclear', undefined, headings.join(', '));
  return at;
}
