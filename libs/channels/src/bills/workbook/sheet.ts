import { UnreadableBill } from '../unreadable-bill.js';
import { BOMB, MAX_BILL_BYTES, MAX_LINES, MAX_ROW_LENGTH } from '../limits.js';
import { type Content, DAMAGED } from '../zip-entries.js';
import { CellText } from './cell-text.js';
import type { NumberWriter } from './number-cells.js';
import type { SharedStrings } from './shared-strings.js';
import { parseXml, type XmlHandler } from './xml.js';

const COLUMN_NAME = /^[A-Z]{1,3}(?=\d)/;
/** A program wrote it, and no spreadsheet has worked it out. Blank would pass for a fee of nothing. */
const FORMULA_WITHOUT_VALUE = '(a formula that was never calculated)';

/** A sheet as tab-separated UTF-8, to be read like any other bill. A line's number is its row's. */
export async function* sheetAsText(
  sheet: Content,
  strings: SharedStrings,
  writeNumber: NumberWriter,
): AsyncGenerator<Uint8Array> {
  const rows = new Rows(strings, writeNumber);
  const steps = parseXml(sheet, rows);
  let size = 0;
  try {
    while (!(await steps.next()).done) {
      const text = Buffer.from(rows.take());
      size += text.length;
      if (size > MAX_BILL_BYTES) throw new UnreadableBill(BOMB);
      yield text;
    }
  } finally {
    await steps.return();
  }
}

class Rows implements XmlHandler {
  private readonly content = new CellText();
  private lines = '';
  private lineCount = 0;
  private width = 0;
  private row = { number: 0, cells: [] as string[], length: 0 };
  private cell = { column: -1, type: 'n', style: 0, hasFormula: false };

  constructor(
    private readonly strings: SharedStrings,
    private readonly writeNumber: NumberWriter,
  ) {}

  take(): string {
    const { lines } = this;
    this.lines = '';
    return lines;
  }

  /** Rows and cells that are blank may be left out, and so may the places of those that follow on. */
  open(
    tag: string,
    { r: place, t: type = 'n', s: style }: Record<string, string | undefined>,
  ): void {
    this.content.open(tag);
    if (tag === 'f') this.cell.hasFormula = true;
    else if (tag === 'c') {
      const column = place === undefined ? this.cell.column + 1 : columnOf(place);
      this.cell = { column, type, style: Number(style ?? 0), hasFormula: false };
    } else if (tag === 'row') {
      const number = Number(place ?? this.row.number + 1);
      if (!(number > this.row.number && number <= MAX_LINES)) throw new UnreadableBill(DAMAGED);
      this.row = { number, cells: [], length: 0 };
      this.cell.column = -1;
    }
  }

  text(text: string): void {
    this.content.text(text);
  }

  close(tag: string): void {
    this.content.close(tag);
    if (tag === 'c') this.endCell();
    else if (tag === 'row' && this.row.cells.length > 0) this.endRow();
  }

  private endCell(): void {
    const text = this.valueOf(this.content.take())
      .replace(/[\t\r\n]/g, ' ')
      .trim();
    if (text === '') return;
    const { row, cell } = this;
    row.length += text.length;
    if (row.length + cell.column > MAX_ROW_LENGTH)
      throw new UnreadableBill(`it is above ${MAX_ROW_LENGTH} characters`, { line: row.number });
    row.cells[cell.column] = text.startsWith('"') ? `"${text.replaceAll('"', '""')}"` : text;
  }

  private valueOf(stored: string): string {
    const { type, style, hasFormula } = this.cell;
    if (stored === '') return hasFormula && type === 'n' ? FORMULA_WITHOUT_VALUE : '';
    if (type === 's') return this.strings.at(Number(stored));
    if (type === 'b') return stored === '0' ? 'FALSE' : 'TRUE';
    const value = type === 'n' ? Number(stored) : NaN;
    return Number.isFinite(value) ? this.writeNumber(value, style) : stored;
  }

  private endRow(): void {
    const { number, cells } = this.row;
    // Blank cells at a row's end are not stored, and the row is not cut short for that.
    cells.length = this.width = Math.max(this.width, cells.length);
    this.lines += `${'\n'.repeat(number - this.lineCount - 1)}${cells.join('\t')}\n`;
    this.lineCount = number;
  }
}

/** From 0 for `A7`. */
function columnOf(place: string): number {
  const [letters] = COLUMN_NAME.exec(place) ?? [];
  if (!letters) throw new UnreadableBill(DAMAGED);
  let number = 0;
  for (const letter of letters) number = number * 26 + parseInt(letter, 36) - 9;
  return number - 1;
}
