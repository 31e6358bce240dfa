import type { Row } from '#libs/tables';
import { HEAD_ROWS } from '../limits.js';
import type { Separator } from '../options.js';

/** A text file, or one sheet of a workbook. */
export interface Table extends AsyncDisposable {
  format: 'text' | 'csv' | 'xlsx';
  encoding?: string;
  separator?: Separator;
  /** Those that have content. */
  sheets: string[];
  sheet?: string;
  /** Why the rows must not be imported, although they can be shown. */
  problem?: Error;
  /** A few at a time, and none that is blank. */
  rows: AsyncIterable<Row[]>;
}

export interface Head {
  first: Row[];
  /** What cut `first` short. */
  failure?: unknown;
  /** From the first row again. */
  all: AsyncIterable<Row[]>;
}

export async function headOf({ rows }: Table): Promise<Head> {
  const iterator = rows[Symbol.asyncIterator]();
  const rest = { [Symbol.asyncIterator]: () => iterator };
  let seen: Row[] = [];
  let failure: unknown;
  try {
    while (seen.length < HEAD_ROWS) {
      const next = await iterator.next();
      if (next.done) break;
      seen = seen.concat(next.value);
    }
  } catch (error) {
    failure = error;
  }
  async function* all(): AsyncGenerator<Row[]> {
    yield seen;
    yield* rest;
  }
  return { first: seen.slice(0, HEAD_ROWS), failure, all: all() };
}
