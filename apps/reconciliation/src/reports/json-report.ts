import type { LedgerRow } from '../ledger/rows.js';
import { RunningTotals } from '../ledger/totals.js';
import { presentSummary, presentTransaction } from './report.dto.js';

/** The summary comes last: made from the very rows that were sent, it cannot disagree with them. */
export async function* jsonReport(
  heading: object,
  pages: AsyncIterable<LedgerRow[]>,
): AsyncGenerator<string> {
  const totals = new RunningTotals();
  let separator = '';
  yield JSON.stringify({ ...heading, transactions: [] }).slice(0, -']}'.length);
  for await (const rows of pages) {
    if (rows.length === 0) continue;
    totals.add(rows);
    yield separator + JSON.stringify(rows.map(presentTransaction)).slice(1, -1);
    separator = ',';
  }
  yield `],"summary":${JSON.stringify(presentSummary(totals))}}`;
}
