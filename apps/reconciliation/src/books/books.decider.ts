import { isDeepStrictEqual } from 'node:util';
import type { Books, BooksEvent, Preferences } from '#libs/contracts';
import { DAY_MS, invalidField, MINUTE_MS, scopeOf, timestamp } from '#libs/kernel';
import { wholeUnits } from '#libs/money';
import { rowCount, type SettlementTotal } from '../ledger/totals.js';
import type { Withdrawal } from '../withdrawals/withdrawal.state.js';
import { closedBalances } from './closed-balances.js';

/** Leaves time for the day's last payments to be stored, also by a replica whose clock is slow. */
export const CLOSE_AFTER_MIDNIGHT_MS = 5 * MINUTE_MS;
const ADJUST_AT_MOST_EVERY_MS = 15 * MINUTE_MS;

export interface DayTotals {
  date: string;
  totals: SettlementTotal[];
}

/** The days that are next to be added up, the most pressing first. Days close in order. */
function schedule({
  openDays,
  reopenedAt = {},
  adjustedAt = {},
}: Books): { date: string; dueAt: number }[] {
  const closes = openDays.slice(0, 1).map((date) => ({ date, dueAt: closingTime(date) }));
  const adjustments = Object.entries(reopenedAt).map(([date, since]) => {
    const last = adjustedAt[date];
    if (last === undefined) return { date, dueAt: Date.parse(since) };
    // Adding up reads all of the day's rows, so repeated adjustments are spaced out.
    return { date, dueAt: Math.max(closingTime(date), Date.parse(last) + ADJUST_AT_MOST_EVERY_MS) };
  });
  return [...closes, ...adjustments].sort((a, b) => a.dueAt - b.dueAt);
}

function closingTime(date: string): number {
  return Date.parse(date) + DAY_MS + CLOSE_AFTER_MIDNIGHT_MS;
}

export function dueAt(books: Books): number | undefined {
  return schedule(books)[0]?.dueAt;
}

/** The day that is due to be closed or adjusted. */
export function dayToTotal(books: Books, now: number): string | undefined {
  return schedule(books).find((day) => day.dueAt <= now)?.date;
}

/** Whether the day's rows will be added up without anything more being done. */
export function isOpen(books: Books, date: string): boolean {
  return books.openDays.includes(date) || date in (books.reopenedAt ?? {});
}

/** Holds for outdated books too, since a day does not close before it is over. */
export function isStillOpen(books: Books, date: string, now: number): boolean {
  return books.openDays.includes(date) && now < Date.parse(date) + DAY_MS;
}

/** A closed day is opened again only if the ledger has more `rows` of it than its totals have. */
export function openDay(books: Books, date: string, now: number, rows = 0): BooksEvent[] {
  const recorded = books.closedDays[date];
  if (isOpen(books, date) || (recorded && rows <= rowCount(recorded))) return [];
  return [{ type: 'DayOpened', ...scopeOf(books), date, openedAt: timestamp(now) }];
}

export function closeDay(books: Books, { date, totals }: DayTotals, now: number): BooksEvent[] {
  if (books.openDays[0] !== date || now < closingTime(date)) return [];
  return [{ type: 'DayClosed', date, totals, closedAt: timestamp(now) }];
}

/** Rows are never taken away, so of two counts of a day the greater is the later. */
export function adjustDay(books: Books, { date, totals }: DayTotals, now: number): BooksEvent[] {
  const recorded = books.closedDays[date];
  if (!recorded || rowCount(totals) <= rowCount(recorded)) return [];
  return [{ type: 'DayAdjusted', date, totals, adjustedAt: timestamp(now) }];
}

/**
 * Closes a reopened day as it was, because its late row has been lost since. `counted` is the books
 * from before the day was added up, since an adjustment in between makes that count out of date.
 */
export function confirmDay(books: Books, counted: Books, date: string, now: number): BooksEvent[] {
  const totals = books.closedDays[date];
  const isSame = isDeepStrictEqual(totals, counted.closedDays[date]);
  if (!totals || !isSame || !isOpen(books, date)) return [];
  return [{ type: 'DayAdjusted', date, totals, adjustedAt: timestamp(now) }];
}

/** `totals` are those of the rows that release 0.1.0 booked, to which none is ever added. */
export function correctBalance(books: Books, totals: SettlementTotal[], now: number): BooksEvent[] {
  if (books.correction) return [];
  return [{ type: 'BalanceCorrected', ...scopeOf(books), totals, correctedAt: timestamp(now) }];
}

/** What is undefined stays as it is. An empty currency removes the preference. */
export function changePreferences(
  books: Books,
  change: Partial<Preferences>,
  now: number,
): BooksEvent[] {
  const { preferences: was } = books;
  const currency = change.preferredCurrency ?? was.preferredCurrency;
  const is: Preferences = {
    preferredCurrency: currency === '' ? undefined : currency,
    autoWithdrawal: change.autoWithdrawal ?? was.autoWithdrawal,
    threshold: change.threshold ?? was.threshold,
  };
  if (is.autoWithdrawal && !is.threshold) {
    throw invalidField('withdrawal_threshold', 'is required when auto_withdrawal is true');
  }
  if (isDeepStrictEqual(is, { preferredCurrency: undefined, threshold: undefined, ...was }))
    return [];
  return [
    { type: 'SettlementPreferencesChanged', ...scopeOf(books), ...is, changedAt: timestamp(now) },
  ];
}

/**
 * Takes the whole minor units of the balance, and leaves the fraction. It waits while a day is due
 * to close, because that day's refunds may take the money back.
 */
export function withdraw(books: Books, withdrawalId: string, now: number): BooksEvent[] {
  const { autoWithdrawal, threshold } = books.preferences;
  if (!autoWithdrawal || !threshold || dayToTotal(books, now) !== undefined) return [];
  const { currency } = threshold;
  const amount = wholeUnits(closedBalances(books).available[currency] ?? '0');
  if (amount < threshold.value) return [];
  const reserved = { withdrawalId, amount, currency, fundsHeldBy: 'operator' };
  return [
    { type: 'WithdrawalReserved', ...scopeOf(books), ...reserved, reservedAt: timestamp(now) },
  ];
}

export function releaseWithdrawal(books: Books, cancelled: Withdrawal, now: number): BooksEvent[] {
  const { withdrawalId, amount, currency } = cancelled;
  if (books.releasedWithdrawalIds?.includes(withdrawalId)) return [];
  return [
    { type: 'WithdrawalReleased', withdrawalId, amount, currency, releasedAt: timestamp(now) },
  ];
}
