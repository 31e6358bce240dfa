import { formatMajorUnits, minorUnitExponent } from '#libs/money';
import { UnreadableBill } from './unreadable-bill.js';
import type { BillFacts } from './contents.js';
import { FEE_DIGITS, readDecimal } from './numbers.js';
import { TimeReader } from './times.js';

const MAX_ID_LENGTH = 128;
const SHOWN_LENGTH = 40;
const SCIENTIFIC = /^\d(?:[.,]\d+)?E\+\d+$/i;
/** An id's digits as a spreadsheet shows them once it has kept only 15. */
const ROUNDED = /^\d{15}0{10,}$/;
/** Accounting formats show zero as a dash. */
const NOTHING = /^([¥￥฿]? *-)?$/;
const CLOCK_ONLY = /^\d\d?:\d\d/;

export interface Header {
  delimiter: string;
  headings: string[];
  /** The position of each column that the file has. */
  positions: Map<string, number>;
}

/** Without the marks by which channels and people keep a spreadsheet from making it a number. */
export function plainText(cell: string): string {
  const text = cell.trim();
  if (text.startsWith('`') || text.startsWith("'")) return text.slice(1).trim();
  return text.startsWith('="') && text.endsWith('"') ? text.slice(2, -1).trim() : text;
}

/** The row being read. A cell that is not what is asked for is an `UnreadableBill`. */
export class Cells<Column extends string = string> {
  line = 0;
  all: string[] = [];
  /** Up to the last heading. */
  readonly width: number;
  /** With the blank headings that a spreadsheet adds if some row is wider. */
  readonly paddedWidth: number;
  private firstRow?: { line: number; count: number };
  private readonly times: TimeReader;
  private readonly digits: number;

  constructor(
    private readonly header: Header,
    private readonly channel: { timeZone: string; currency: string },
    private readonly facts: BillFacts,
  ) {
    this.width = header.headings.findLastIndex((heading) => heading !== '') + 1;
    this.paddedWidth = header.headings.length;
    this.times = new TimeReader(channel.timeZone, facts);
    this.digits = minorUnitExponent(channel.currency);
  }

  /** The first cell with anything in it. Undefined if the row is blank. */
  first(): string | undefined {
    return this.all.find((cell) => cell.trim() !== '')?.trim();
  }

  /** Whether anything lies beyond the last heading. */
  overflows(): boolean {
    return (
      this.all.length > this.width &&
      this.all.slice(this.width).some((cell) => plainText(cell) !== '')
    );
  }

  /**
   * A separator inside a cell moves all that follows it into the wrong columns. If the last column is
   * blank, only the count of cells shows that. Some programs end every row with a separator.
   */
  checkWidth(): void {
    if (this.overflows()) throw this.tooWide();
    const count = Math.max(this.all.length, this.paddedWidth);
    this.firstRow ??= { line: this.line, count };
    if (count > this.firstRow.count) throw this.tooWide();
    if (count < this.firstRow.count) throw this.tooWide(this.firstRow);
  }

  tooWide({ line, count } = { line: this.line, count: this.all.length }): UnreadableBill {
    const problem = `it has ${count} cells, but the header has ${this.width}`;
    const fix =
      'put quotation marks around a text or amount that has a separator in it, or remove the cell';
    return new UnreadableBill(`${problem}, so cell ${this.width + 1} is extra; ${fix}`, { line });
  }

  /** An amount such as 1,234.50 without quotation marks, in a file where every row has one. */
  checkUnsplit(column: Column): void {
    if (this.all.length <= this.width || !/^-?\d+$/.test(this.text(column))) return;
    const next = this.all[(this.header.positions.get(column) ?? 0) + 1] ?? '';
    if (/^(\d\d|\d{3}\.\d\d?)$/.test(next) && this.header.delimiter === ',') throw this.tooWide();
  }

  /** Makes one cell of the column's and the `count` that follow it. */
  join(column: Column, count: number): void {
    const at = this.header.positions.get(column);
    if (at === undefined) return;
    this.all = this.all.toSpliced(at, count + 1, this.all.slice(at, at + count + 1).join());
  }

  isLast(column: Column): boolean {
    return this.header.positions.get(column) === this.width - 1;
  }

  isTime(column: Column): boolean {
    return typeof this.times.read(this.text(column)) === 'number';
  }

  isAmountOrBlank(column: Column): boolean {
    const text = this.text(column);
    return NOTHING.test(text) || typeof readDecimal(text, this.digits + FEE_DIGITS) === 'number';
  }

  has(column: Column): boolean {
    return this.header.positions.has(column);
  }

  /** Empty if the file has no such column. */
  text(column: Column): string {
    const at = this.header.positions.get(column);
    return at === undefined ? '' : plainText(this.all[at] ?? '');
  }

  id(column: Column): string {
    const text = this.text(column);
    if (text.length > MAX_ID_LENGTH) this.fail(column, `is above ${MAX_ID_LENGTH} characters`);
    if (SCIENTIFIC.test(text)) {
      const fix = 'send the original file, or import the column as text';
      this.fail(column, `has lost digits to a spreadsheet's scientific notation; ${fix}`);
    }
    return text;
  }

  /** An id that matching can do without, and so is left out if a spreadsheet has spoilt it. */
  optionalId(column: Column): string | undefined {
    const text = this.text(column);
    return (!SCIENTIFIC.test(text) && !ROUNDED.test(text) && this.id(column)) || undefined;
  }

  /** Minor units. */
  amount(column: Column): number {
    return this.checked(column, readDecimal(this.text(column), this.digits));
  }

  /** As `BillRow.fee` counts, with the file's own sign. Nothing if blank. */
  fee(column: Column): number {
    const text = this.text(column);
    return NOTHING.test(text)
      ? 0
      : this.checked(column, readDecimal(text, this.digits + FEE_DIGITS));
  }

  /** Banks put the day in a column of its own. */
  time(column: Column, dayColumn?: Column): number {
    const text = this.text(column);
    if (dayColumn && this.has(dayColumn) && CLOCK_ONLY.test(text)) {
      const day = this.text(dayColumn).replace(/[ T]00:00:00$/, '');
      return this.checked(dayColumn, this.times.read(`${day} ${text}`));
    }
    return this.checked(column, this.times.read(text));
  }

  checkCurrency(column: Column): void {
    const [text, { currency }] = [this.text(column), this.channel];
    if (text !== '' && text.toUpperCase() !== currency) this.fail(column, `must be ${currency}`);
  }

  /** Notes whose bill this is. All rows have to agree. */
  noteAccount(column: Column, digits = 0): void {
    // A spreadsheet drops the zeros that lead a number.
    const account = this.optionalId(column)?.padStart(digits, '0');
    this.facts.account ??= account;
    if (account !== undefined && account !== this.facts.account)
      this.fail(column, 'differs from the rows above, but a bill is of one account');
  }

  /** Holds a sum of the rows to the one that this line states. */
  checkSum(what: string, stated: string, sum: number): void {
    const value = readDecimal(stated, this.digits);
    if (typeof value === 'string') throw new UnreadableBill(`${what} ${value}`);
    const show = (minor: number): string =>
      formatMajorUnits({ value: minor, currency: this.channel.currency });
    if (value !== sum)
      throw totalsDiffer(`${what} is ${show(value)}, but the rows add up to ${show(sum)}`);
  }

  checkCount(what: string, stated: string, count: number): void {
    const digits = stated.replace(/\.0+$/, '').replace(/[,\s]/g, '');
    if (!/^\d{1,9}$/.test(digits)) throw new UnreadableBill(`${what} must be a whole number`);
    if (Number(digits) !== count)
      throw totalsDiffer(`${what} counts ${digits} rows, but the file has ${count}`);
  }

  fail(column: Column, problem: string): never {
    const at = this.header.positions.get(column) ?? -1;
    const heading = this.header.headings[at] ?? column;
    if (at >= this.all.length)
      throw new UnreadableBill(`the row ends before ${heading}, as if the file was cut short`);
    const value = this.text(column).slice(0, SHOWN_LENGTH);
    throw new UnreadableBill(`${heading} ${problem}`, { column: heading, value });
  }

  private checked(column: Column, result: number | string): number {
    return typeof result === 'string' ? this.fail(column, result) : result;
  }
}

function totalsDiffer(how: string): UnreadableBill {
  return new UnreadableBill(`${how}, so rows were lost or changed`);
}

export function endsBefore(totals: string): UnreadableBill {
  return new UnreadableBill(`the file ends before its totals (${totals}), as if it was cut short`);
}
