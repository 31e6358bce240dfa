import type { Cell, Row } from '#libs/tables';
import { MAX_KEY_LENGTH } from '../../pools/limits.js';
import { DELIMITERS } from '../options.js';
import { problem } from '../problems.js';
import type { Warnings } from '../warnings.js';
import { isPadded, problemWith, textOf, textsOf, trimmed } from './cells.js';
import type { Columns } from './columns.js';
import { doubtAbout, isTotal } from './doubts.js';
import type { TextRow } from './header.js';
import type { Table } from './table.js';
import { WholeList } from './whole-list.js';

/** As sellers of accounts write `user----password`. */
const JOINER = '----';
/** How a CSV file tells a spreadsheet that a cell is text. */
const TEXT_FORMULA = /^="(?:[^"]|"")*"(?:&"(?:[^"]|"")*")*$/;
const STRING = /&?"((?:[^"]|"")*)"/g;
const HIDDEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/u;

export interface Layout extends Columns {
  header?: TextRow;
}

export function showRow({ separator }: Table, texts: string[]): string {
  return texts.join((separator && DELIMITERS[separator]) ?? ', ');
}

/** A decoder puts U+FFFD for bytes that it cannot read, and UTF-16 has zeros between its letters. */
export function checkEncoding({ line, cells }: Row): void {
  const isGarbled = (cell?: Cell): boolean =>
    typeof cell === 'string' && (cell.includes('\uFFFD') || cell.includes('\0'));
  if (cells.some(isGarbled)) throw problem('encoding', line);
}

/** Takes the key out of each row, or refuses the row. */
export class RowReader {
  private readonly list: WholeList;
  private firstWidth?: number;

  constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    private readonly verbatim: boolean,
    private readonly warnings: Warnings,
  ) {
    this.list = new WholeList(warnings);
  }

  keyOf(row: Row): string | undefined {
    const { header, chosen } = this.layout;
    const { line, cells } = row;
    if (line <= (header?.line ?? 0)) return undefined;
    if (this.table.format !== 'xlsx') checkEncoding(row);
    const texts = chosen.map((at) => textOf(cells[at]));
    if (header && texts[0] !== '' && chosen.every((at, n) => texts[n] === header.texts[at])) {
      this.warnings.add('repeated_header', line);
      return undefined;
    }
    this.checkWidth(row);
    if (texts.every((text) => text === '')) {
      this.warnings.add('blank_cells', line);
      return undefined;
    }
    if (texts.includes('')) throw problem('incomplete_row', line, this.show(row));
    if (!this.verbatim && chosen[0] > 0 && isTotal(textOf(cells.find(Boolean))))
      throw problem('not_a_key', line, this.show(row));
    if (row.isHidden) this.warnings.add('hidden_rows', line);

    const key = chosen
      .map((at, n) => this.partOf(cells[at] ?? '', texts[n] ?? '', line))
      .join(JOINER);
    if (key.length > MAX_KEY_LENGTH) throw problem('too_long', line, key);
    if (HIDDEN.test(key)) throw problem('hidden_character', line, key);
    // Nothing but the marks themselves says that such a list is CSV.
    const isBareList = this.table.format === 'text' && !header;
    if (isBareList && (row.isQuoted === true || key !== texts[0]))
      this.warnings.add('unquoted', line);
    return key || undefined;
  }

  end(): void {
    if (!this.verbatim) this.list.check();
  }

  private partOf(cell: Cell, text: string, line: number): string {
    if (typeof cell === 'string') {
      if (this.table.separator !== 'none' && TEXT_FORMULA.test(text))
        return trimmed(
          text.slice(1).replace(STRING, (_, part: string) => part.replaceAll('""', '"')),
        );
      const doubt = this.verbatim ? undefined : doubtAbout(text);
      if (doubt) throw problem(doubt, line, text);
    } else {
      const refusal = problemWith(cell, line);
      if (refusal) throw refusal;
    }
    const isNumber = typeof cell !== 'string' && cell.kind === 'number' && !isPadded(cell);
    // The parts of a joined key are not alike, so they say nothing about one another.
    if (this.layout.chosen.length === 1) this.list.add(text, line, isNumber);
    else if (isNumber) this.warnings.add('numbers', line);
    return text;
  }

  /** A separator within a key would cut it short, or move another cell into its column. */
  private checkWidth(row: Row): void {
    const { header, chosen, isOnlyColumn } = this.layout;
    const { line, cells } = row;
    const isSplit = this.table.format !== 'xlsx' && this.table.separator !== 'tab';
    const width = cells.findLastIndex(Boolean) + 1;
    this.firstWidth ??= cells.length;
    if (isOnlyColumn) {
      if (cells.some((cell, at) => cell && at !== chosen[0]))
        throw problem('column_unclear', line, this.show(row));
      if (isSplit && cells.length !== this.firstWidth)
        throw problem('uneven_row', line, this.show(row));
    } else if (isSplit && header && header.texts.length > 1) {
      if (width > header.texts.length) throw problem('uneven_row', line, this.show(row));
    } else if (isSplit && width > this.firstWidth) this.warnings.add('uneven_rows', line);
  }

  private show(row: Row): string {
    return showRow(this.table, textsOf(row));
  }
}
