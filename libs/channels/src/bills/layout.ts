import type { Credentials } from '../channel.js';
import type { Cells } from './cells.js';

/** Money that moved. It names no payer. */
export interface BillRow {
  /** In the file's text, counted from 1. */
  line: number;
  type: 'payment' | 'refund';
  orderId: string;
  refundId?: string;
  transactionId?: string;
  /** Minor units, and positive for a refund too. */
  amount: number;
  /** In `FEE_PARTS` of a minor unit: positive if charged, negative if given back. */
  fee: number;
  /** Milliseconds since the Unix epoch. */
  at: number;
}

/** What a file says of itself, filled in as it is read. */
export interface BillFacts {
  date?: string;
  account?: string;
}

/** Reads one file. Each method throws `UnreadableBill`, to which the reader adds the line. */
export interface BillParser<Column extends string> {
  /** Gets each line above the header. */
  title?(text: string): void;
  /** Gets each row below it that is not blank. Undefined for one that moves no money. */
  row(cells: Cells<Column>): BillRow | undefined;
  /** Holds the rows to the file's own totals. */
  end(): void;
}

/** How one channel writes its daily bill. */
export interface BillLayout<Column extends string = string> {
  /** Completes "This is …". */
  name: string;
  /** The encoding of a file that is not Unicode. */
  legacyEncoding: string;
  /** Each column's headings, the best first. */
  columns: Record<Column, string[]>;
  required: Column[];
  /** Other files of this channel that people send for its bill. `what` completes "This is …". */
  lookalikes: { headings: string[][]; what: string }[];
  /** A sentence without its full stop. */
  whereToGet: string;
  /** The hour of the next day by which the channel has the bill. Absent if it serves none. */
  readyHour?: number;
  /** How a bill names the account with these credentials, if they tell. */
  accountOf(credentials: Credentials): string | undefined;
  begin(facts: BillFacts): BillParser<Column>;
}

/** Its message quotes no cell, since one may name a payer; only the sender is shown `value`. */
export class UnreadableBill extends Error {
  override readonly name = 'UnreadableBill';

  constructor(
    readonly reason: string,
    readonly place: { line?: number; column?: string; value?: string } = {},
  ) {
    const { line } = place;
    super(`The bill cannot be read${line === undefined ? '' : ` at line ${line}`}: ${reason}.`);
  }
}
