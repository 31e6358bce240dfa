import { setImmediate } from 'node:timers/promises';
import { CsvError, Parser } from 'csv-parse';
import { UnreadableTable } from './unreadable-table.js';
import { MAX_LINES, MAX_ROW_LENGTH } from './limits.js';

const STEP_BYTES = 32 * 1024;

export const UNCLOSED_QUOTE = 'a quotation mark opens a cell, and nothing closes it';

export interface RecordFormat {
  encoding: string;
  /** Without one, each line is one cell, quotation marks and all. */
  delimiter?: string;
  /** Lines at the start that are not read. */
  skip?: number;
  /** Lets spaces stand around a quoted cell. */
  trim?: boolean;
}

/** `isQuoted`: the record begins with a quotation mark, which is not in its first cell. */
export type TakeRecord = (cells: string[], line: number, isQuoted: boolean) => void;

/**
 * Gives each record to `take`, and yields after every few so that the caller can
 * store them. Lines are simply split until a quoted cell comes, which is many times quicker than
 * parsing them, and most files have none.
 */
export async function* readRecords(
  bytes: AsyncIterable<Uint8Array>,
  { encoding, delimiter, skip = 0, trim = false }: RecordFormat,
  take: TakeRecord,
): AsyncGenerator<void> {
  const quotedCell = new RegExp(`(?:^|[${delimiter ?? ''}]) *"`);
  let line = 1;
  const next = (cells: string[], lineCount = 1, isQuoted = false): void => {
    if (line > MAX_LINES)
      throw new UnreadableTable(`it has more than ${MAX_LINES} lines`, { line });
    take(cells, line, isQuoted);
    line += lineCount;
  };
  let quoted: QuotedRecords | undefined;
  try {
    for await (const lines of linesOf(bytes, encoding)) {
      let at = 0;
      for (; !quoted && at < lines.length; at++) {
        const text = lines[at] ?? '';
        if (line <= skip) line++;
        else if (delimiter === undefined) next([text]);
        else if (!text.includes('"') || !quotedCell.test(text)) next(text.split(delimiter));
        else break;
      }
      if (at < lines.length) {
        quoted ??= new QuotedRecords({ delimiter, trim }, next);
        await quoted.write(`${lines.slice(at).join('\n')}\n`);
      }
      yield;
    }
    await quoted?.end();
    yield;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UnreadableTable(UNCLOSED_QUOTE, { line });
  }
}

class QuotedRecords {
  private readonly parser: Parser;

  constructor(
    options: Pick<RecordFormat, 'delimiter' | 'trim'>,
    next: (cells: string[], lineCount: number, isQuoted: boolean) => void,
  ) {
    this.parser = new Parser({
      ...options,
      record_delimiter: '\n',
      relax_quotes: true,
      relax_column_count: true,
      max_record_size: MAX_ROW_LENGTH,
      raw: true,
      on_record: (parsed: unknown) => {
        const { record: cells, raw } = parsed as { record: string[]; raw: string };
        next(cells, cells.join('').split('\n').length, /^\s*"/.test(raw));
        return null;
      },
    });
    // The callbacks below get each error.
    this.parser.on('error', () => undefined).resume();
  }

  write(text: string): Promise<void> {
    return new Promise((resolve, reject) => {
      this.parser.write(text, (error) => (error ? reject(error) : resolve()));
    });
  }

  end(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.parser.end((error?: Error | null) => (error ? reject(error) : resolve()));
    });
  }
}

async function* linesOf(
  bytes: AsyncIterable<Uint8Array>,
  encoding: string,
): AsyncGenerator<string[]> {
  const decoder = new TextDecoder(encoding);
  const split = (text: string): string[] => text.split(/\r{0,2}\n|\r/);
  let rest = '';
  let count = 0;
  for await (const chunk of bytes) {
    for (let start = 0; start < chunk.length; start += STEP_BYTES) {
      const text =
        rest + decoder.decode(chunk.subarray(start, start + STEP_BYTES), { stream: true });
      // A carriage return at the end may be half of a line break.
      const held = /\r{0,2}$/.exec(text.slice(-2))?.[0] ?? '';
      const lines = split(text.slice(0, text.length - held.length));
      rest = (lines.pop() ?? '') + held;
      count += lines.length;
      yield lines;
      if (rest.length > MAX_ROW_LENGTH)
        throw new UnreadableTable(`it is above ${MAX_ROW_LENGTH} characters`, { line: count + 1 });
      await setImmediate();
    }
  }
  // Some Windows tools still end a file with Ctrl-Z.
  const last = (rest + decoder.decode()).replace('\x1A', '');
  if (last !== '') yield split(last);
}
