import { type Books, evolveBooks } from '#libs/contracts';
import { plus } from '#libs/money';
import { type Period, periodOf } from '../calendar.js';
import type { SettlementTotal } from '../ledger/totals.js';
import { adjustDay, type DayTotals } from './books.decider.js';
import { closedBalances } from './closed-balances.js';

/** What the ledger has, and the books have yet to record. */
export interface UnrecordedTotals {
  /** The totals of the days that are not closed. */
  pending: SettlementTotal[];
  /** Closed days that have late rows, as they add up now. */
  reopened: DayTotals[];
}

/** Who owes whom in one currency, as decimals of minor units. */
export interface Balance {
  currency: string;
  available: string;
  pending: string;
  withdrawn: string;
  feesOwed: string;
}

/** Covers the days that are not closed. */
export function pendingPeriod({ openDays, closedDays }: Books): Period {
  const lastClosed = Object.keys(closedDays).sort().at(-1);
  const from = Math.min(
    lastClosed === undefined ? 0 : periodOf(lastClosed).to + 1,
    ...openDays.map((date) => periodOf(date).from),
  );
  return { from, to: Infinity };
}

export function balancesOf(recorded: Books, { pending, reopened }: UnrecordedTotals): Balance[] {
  const books = reopened
    .flatMap((day) => adjustDay(recorded, day, 0))
    .reduce(evolveBooks, recorded);
  const { available, feesOwed } = closedBalances(books);
  const open = new Map(pending.map((total) => [total.currency, total]));
  const currencies = new Set([...Object.keys(available), ...open.keys()]);
  return [...currencies].sort().map((currency) => ({
    currency,
    available: available[currency] ?? '0',
    pending: open.get(currency)?.owedToMerchant ?? '0',
    withdrawn: books.withdrawn[currency] ?? '0',
    feesOwed: plus(feesOwed[currency] ?? 0, open.get(currency)?.owedToOperator ?? 0),
  }));
}
