import { HEAD_BYTES, peek, readRecords, UnreadableTable } from '#libs/tables';
import { definitionOf } from '../registry.js';
import { Cells } from './cells.js';
import { dialectOf } from './header.js';
import { UnreadableBill } from './unreadable-bill.js';
import type { BillFacts, BillRow } from './contents.js';
import { type BillSummary, Summarizer } from './summary.js';
import { unpack } from './unpack.js';

/**
 * Reads a channel's bill of one day, a few rows at a time. It may reject with `UnreadableBill` as
 * late as the last line, so the rows count only once it has resolved. `date` is the day expected.
 */
export function readBill(...parameters: Parameters<typeof read>): Promise<BillSummary> {
  return read(...parameters).catch((error: unknown) => {
    throw error instanceof UnreadableTable ? new UnreadableBill(error.reason, error.place) : error;
  });
}

async function read(
  content: AsyncIterable<Uint8Array>,
  { channel, date }: { channel: string; date?: string },
  takeRows: (rows: BillRow[]) => void,
): Promise<BillSummary> {
  const definition = definitionOf(channel);
  const layout = definition.billLayout;
  await using file = await peek(unpack(content, layout), HEAD_BYTES);
  const dialect = dialectOf(file.head, layout);
  const facts: BillFacts = { date };
  const parser = layout.begin(facts);
  for (const [at, title] of dialect.titles.entries()) {
    parser.title?.(title.normalize('NFKC'));
    if (date === undefined || facts.date === date) continue;
    const reason = `it is of ${facts.date ?? ''}, but ${date} was asked for`;
    throw new UnreadableBill(reason, { line: at + 1 });
  }

  const cells = new Cells(dialect, definition, facts);
  cells.line = dialect.titles.length + 1;
  const summarizer = new Summarizer(definition.timeZone);
  let rows: BillRow[] = [];
  const take = (all: string[], line: number): void => {
    cells.all = all;
    if (cells.first() === undefined) return;
    cells.line = line;
    atLine(line, () => {
      const row = parser.row(cells);
      if (!row) return;
      summarizer.add(row);
      rows.push(row);
    });
  };
  const steps = readRecords(file.all, { ...dialect, skip: dialect.titles.length + 1 }, take);
  while (!(await steps.next()).done) {
    takeRows(rows);
    rows = [];
  }
  atLine(cells.line, () => parser.end());
  return summarizer.finish(facts);
}

function atLine(line: number, work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof UnreadableBill)) throw error;
    throw new UnreadableBill(error.reason, { line, ...error.place });
  }
}
