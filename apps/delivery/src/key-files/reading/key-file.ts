import { UNCLOSED_QUOTE, UnreadableTable } from '#libs/tables';
import type { KeyFileOptions } from '../options.js';
import { problem, unreadable } from '../problems.js';
import { Warnings } from '../warnings.js';
import { textsOf } from './cells.js';
import { chooseColumns } from './columns.js';
import { checkHeader, findHeader, type TextRow } from './header.js';
import { openTable } from './open-table.js';
import { checkEncoding, type Layout, RowReader, showRow } from './row-reader.js';
import { type Head, headOf, type Table } from './table.js';

const FIRST_KEYS = 10;
/** Beyond this, a form's one line is more likely many keys than one. */
const LONGEST_FORM_KEY = 40;

export interface Upload {
  content: AsyncIterable<Uint8Array>;
  /** It came as `application/x-www-form-urlencoded`, which curl also calls a plain file. */
  isForm?: boolean;
}

/** A file of keys that is being read. What is learnt of it stays, also after a refusal. */
export class KeyFile implements AsyncDisposable {
  readonly warnings = new Warnings();
  readonly firstRows: TextRow[];
  readonly firstKeys: string[] = [];
  header?: TextRow;
  columns: number[] = [];

  private constructor(
    readonly table: Table,
    private readonly head: Head,
    private readonly options: KeyFileOptions,
    private readonly isForm: boolean,
  ) {
    this.firstRows = head.first.map((row) => ({ line: row.line, texts: textsOf(row) }));
  }

  /** Refuses only a file of which nothing can be shown. */
  static async open(
    { content, isForm = false }: Upload,
    options: KeyFileOptions,
  ): Promise<KeyFile> {
    const table = await openTable(content, options).catch(refuse);
    return new KeyFile(table, await headOf(table), options, isForm);
  }

  /** May refuse the file as late as its end, so the keys count only once it is done. */
  async *keys(): AsyncGenerator<string> {
    try {
      const { verbatim = false } = this.options;
      const reader = new RowReader(this.table, this.layOut(), verbatim, this.warnings);
      for await (const rows of this.head.all) {
        for (const row of rows) {
          const key = reader.keyOf(row);
          if (key === undefined) continue;
          if (this.firstKeys.length < FIRST_KEYS) this.firstKeys.push(key);
          yield key;
        }
      }
      reader.end();
      if (this.firstKeys.length === 0) throw problem('empty');
    } catch (error) {
      refuse(error);
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.table[Symbol.asyncDispose]();
  }

  private layOut(): Layout {
    const { table, head, firstRows: rows, options } = this;
    if (table.problem) throw table.problem;
    if (table.format !== 'xlsx') head.first.forEach(checkEncoding);
    if (head.failure) refuse(head.failure);
    if (this.isForm) this.checkLineBreaks();
    const header = (this.header = findHeader(rows, options));
    const data = rows.filter(({ line }) => line > (header?.line ?? 0));
    if (data.length === 0) throw problem('empty');
    const columns = chooseColumns(data, header, options.column, (texts) => showRow(table, texts));
    this.columns = columns.chosen;
    checkHeader(rows, header, columns.chosen[0], options);
    return { ...columns, header };
  }

  private checkLineBreaks(): void {
    const [only, second] = this.firstRows;
    if (!only || second || this.table.format === 'xlsx' || this.options.verbatim) return;
    const text = only.texts.join();
    if (text.length > LONGEST_FORM_KEY || /%0[AD]|^\w+=[^=]/i.test(text))
      throw problem('one_line', 1);
    this.warnings.add('one_line', 1);
  }
}

function refuse(error: unknown): never {
  if (!(error instanceof UnreadableTable)) throw error;
  const { reason, place } = error;
  throw reason === UNCLOSED_QUOTE
    ? problem('quotation', place.line)
    : unreadable(reason, place.line);
}
