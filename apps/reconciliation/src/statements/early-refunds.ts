import { periodOf } from '../calendar.js';
import type { Ledger } from '../ledger/ledger.js';
import type { LedgerRow } from '../ledger/rows.js';
import { figuresOfRefunds } from './figures.js';
import { type MonthlyBooks, post } from './monthly-books.state.js';

/** Tells the refunds of those months from their sales, where release 0.1.0 recorded only the sum. */
export async function withRefundTotals(
  state: MonthlyBooks,
  months: string[],
  ledger: Pick<Ledger, 'totals'>,
): Promise<MonthlyBooks> {
  let result = state;
  for (const { date, month, currency, from, to } of state.withoutRefundTotal) {
    if (!months.includes(month)) continue;
    let seen = 0;
    const isCounted = (row: LedgerRow): boolean =>
      row.refundId !== undefined &&
      row.settlementCurrency === currency &&
      ++seen > from &&
      seen <= to;
    const [total] = await ledger.totals(state.books, periodOf(date), isCounted);
    if (total?.ofRefunds) result = post(result, month, currency, figuresOfRefunds(total.ofRefunds));
  }
  return result;
}
