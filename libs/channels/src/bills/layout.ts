import type { Credentials } from '../channel.js';
import type { Cells } from './cells.js';
import type { BillFacts, BillRow } from './contents.js';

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
