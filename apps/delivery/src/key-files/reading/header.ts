import { MAX_HEADER_LINE } from '../limits.js';
import type { KeyFileOptions } from '../options.js';
import { problem } from '../problems.js';
import { doubtAbout, isProse } from './doubts.js';
import {
  isCredentialHeading,
  isKeyHeading,
  plainHeading,
  skeletonOf,
  standsOut,
} from './headings.js';

export interface TextRow {
  line: number;
  texts: string[];
}

/** The row that the options or its own words show to be the header. */
export function findHeader(
  rows: TextRow[],
  { header, column }: KeyFileOptions,
): TextRow | undefined {
  if (header === false) return undefined;
  if (typeof header === 'number') {
    const row = rows.find(({ line }) => line === header);
    if (!row) throw problem('no_such_header', header);
    return row;
  }
  const near = rows.filter(({ line }) => line <= MAX_HEADER_LINE);
  const names = [column ?? '', ...(column?.split(',') ?? [])]
    .map(plainHeading)
    .filter((name) => !/^[\d,\s]*$/.test(name));
  const candidates = near.filter(({ texts }, at) =>
    names.length > 0
      ? texts.some((text) => names.includes(plainHeading(text)))
      : isEvidentHeader(texts, rows.slice(at + 1)),
  );
  // A title such as "Licence keys" may stand above the header, with only prose between them.
  let [found] = candidates;
  for (const row of found ? near.slice(near.indexOf(found) + 1) : []) {
    if (candidates.includes(row)) found = row;
    else if (!row.texts.filter(Boolean).every(isProse)) break;
  }
  if (found || header !== true) return found;
  const usual = filledIn(rows[Math.floor(rows.length / 2)]);
  return rows.find((row) => filledIn(row) >= Math.min(usual, 2));
}

function filledIn(row: TextRow | undefined): number {
  return row?.texts.filter(Boolean).length ?? 0;
}

/** A row of data may have the word too, as in `AB12-CD34,licence`. */
function isEvidentHeader(texts: string[], below: TextRow[]): boolean {
  const filled = texts.filter(Boolean);
  const at = texts.findIndex(isKeyHeading);
  const isData = (text: string, column: number): boolean =>
    /\d.*\d|^[A-Z\d]+(-[A-Z\d]+)+$/.test(text) &&
    below.some((row) => skeletonOf(row.texts[column] ?? '') === skeletonOf(text));
  if (at < 0) return filled.filter(isCredentialHeading).length > 1 && !texts.some(isData);
  const isRepeated = below.some(
    (row) => row.texts[at] === texts[at] && row.texts.join() !== texts.join(),
  );
  return filled.length === 1 || !(isRepeated || texts.some(isData));
}

/** Refuses to sell a line that may be a heading, and to drop one that may be a key. */
export function checkHeader(
  rows: TextRow[],
  header: TextRow | undefined,
  column: number,
  options: KeyFileOptions,
): void {
  if (options.header === false || typeof options.header === 'number') return;
  const cells = rows
    .map(({ line, texts }) => ({ line, text: texts[column] ?? '' }))
    .filter(({ text }) => text !== '');
  const headerLine = header?.line ?? 0;
  const keys = cells.filter(({ line }) => line > headerLine);
  const texts = keys.map(({ text }) => text);
  const isKeyLike = (text: string): boolean =>
    !doubtAbout(text) &&
    !standsOut(text, texts) &&
    texts.some((key) => skeletonOf(key) === skeletonOf(text));
  if (cells.some(({ line, text }) => line < headerLine && isKeyLike(text)))
    throw problem('header_unclear', headerLine, header?.texts[column]);

  // One of several words may be a title, with the real heading below it.
  const heading = header?.texts[column] ?? '';
  if (isKeyHeading(heading) && (!heading.includes(' ') || filledIn(header) > 1)) return;
  const count = texts.findIndex((text, at) => !standsOut(text, texts.slice(at + 1)));
  const last = keys[count < 0 ? 0 : count - 1];
  if (last) throw problem('header_unclear', last.line, last.text);
}
