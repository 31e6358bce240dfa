import { BOMB, MAX_LINES, MAX_ROW_LENGTH, MAX_TABLE_BYTES } from '../limits.js';
import { UnreadableTable } from '../unreadable-table.js';
import { type Content, DAMAGED } from '../zip-entries.js';
import { CellText } from './cell-text.js';
import type { Cell, Row } from './cells.js';
import type { NumberReader } from './number-cells.js';
import type { SharedStrings } from './shared-strings.js';
import { isTrue, parseXml, type XmlHandler } from './xml.js';

const COLUMN_NAME = /^[A-Z]{1,3}(?=\d)/;
/** A program wrote it, and no spreadsheet has worked it out. It must not pass for a blank. */
const UNCALCULATED: Cell = { kind: 'uncalculated', text: '(a formula that was never calculated)' };

export async function* rowsOf(
  sheet: Content,
  strings: SharedStrings,
  readNumber: NumberReader,
): AsyncGenerator<Row[]> {
  const rows = new Rows(strings, readNumber);
  const steps = parseXml(sheet, rows);
  try {
    while (!(await steps.next()).done) yield rows.gathered.splice(0);
  } finally {
    await steps.return();
  }
}

class Rows implements XmlHandler {
  readonly gathered: Row[] = [];
  private readonly content = new CellText();
  private row: Row = { line: 0, cells: [] };
  private lastRow?: Row;
  private rowLength = 0;
  /** Cells that repeat a shared text, or lie far to the right, take more room read than stored. */
  private size = 0;
  private cell = { column: -1, type: 'n', style: 0, hasFormula: false };

  constructor(
    private readonly strings: SharedStrings,
    private readonly readNumber: NumberReader,
  ) {}

  /** Rows and cells that are blank may be left out, and so may the places of those that follow on. */
  open(
    tag: string,
    { r: place, t: type = 'n', s: style, hidden }: Record<string, string | undefined>,
  ): void {
    this.content.open(tag);
    if (tag === 'f') this.cell.hasFormula = true;
    else if (tag === 'c') {
      const column = place === undefined ? this.cell.column + 1 : columnOf(place);
      this.cell = { column, type, style: Number(style ?? 0), hasFormula: false };
    } else if (tag === 'row') {
      const line = Number(place ?? this.row.line + 1);
      const isInOrder = Number.isInteger(line) && line > this.row.line && line <= MAX_LINES;
      if (!isInOrder) throw new UnreadableTable(DAMAGED);
      this.row = { line, cells: [], isHidden: isTrue(hidden) };
      this.rowLength = 0;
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
    const value = this.valueOf(this.content.take().trim());
    if (value === '') return;
    const { row, cell } = this;
    this.rowLength += typeof value === 'string' ? value.length : 1;
    if (this.rowLength + cell.column > MAX_ROW_LENGTH)
      throw new UnreadableTable(`it is above ${MAX_ROW_LENGTH} characters`, { line: row.line });
    row.cells[cell.column] = value;
  }

  private valueOf(stored: string): Cell {
    const { type, style, hasFormula } = this.cell;
    if (stored === '') return hasFormula && type === 'n' ? UNCALCULATED : '';
    if (type === 's') return this.strings.at(Number(stored)).trim();
    if (type === 'b') return { kind: 'boolean', text: stored === '0' ? 'FALSE' : 'TRUE' };
    if (type === 'e') return { kind: 'error', text: stored };
    if (type === 'd') return { kind: 'time', text: stored };
    const value = type === 'n' ? Number(stored) : NaN;
    return Number.isFinite(value) ? this.readNumber(value, style, hasFormula) : stored;
  }

  private endRow(): void {
    const { row } = this;
    if (row === this.lastRow) throw new UnreadableTable(DAMAGED);
    this.size += this.rowLength + row.cells.length;
    if (this.size > MAX_TABLE_BYTES) throw new UnreadableTable(BOMB);
    this.gathered.push((this.lastRow = row));
  }
}

/** From 0 for `A7`. */
function columnOf(place: string): number {
  const [letters] = COLUMN_NAME.exec(place) ?? [];
  if (!letters) throw new UnreadableTable(DAMAGED);
  let number = 0;
  for (const letter of letters) number = number * 26 + parseInt(letter, 36) - 9;
  return number - 1;
}
