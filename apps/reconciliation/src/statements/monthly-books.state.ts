import {
  type Books,
  type BooksEvent,
  emptyBooks,
  evolveBooks,
  foldOf,
  type RecordedTotal,
} from '#libs/contracts';
import { MINUTE_MS, type Scope } from '#libs/kernel';
import { plus } from '#libs/money';
import { CLOSE_AFTER_MIDNIGHT_MS } from '../books/books.decider.js';
import { monthOf, plusMonths } from '../calendar.js';
import { differenceOf, type Figures, figuresOfTotal, lacksRefundTotal, sumOf } from './figures.js';

/** Leaves time for an event that is dated just before the month's cut-off to be stored. */
const FINAL_AFTER_MS = CLOSE_AFTER_MIDNIGHT_MS + 5 * MINUTE_MS;

/**
 * The books, with each change posted to a month. Nothing is posted to a month after its cut-off, but
 * for the close of a day that was open by then. So a final statement never changes.
 */
export interface MonthlyBooks {
  books: Books;
  /** By month, then by currency. */
  months: Partial<Record<string, Record<string, Figures>>>;
  /** The month to which each open day will be posted. */
  openDays: Record<string, string>;
  /** The refunds that have to be read from the ledger: those of a day from number `from`, up to `to`. */
  withoutRefundTotal: { date: string; month: string; currency: string; from: number; to: number }[];
}

export const MONTHLY_BOOKS_FOLD = foldOf('books', evolveMonthly);

export function emptyMonthlyBooks(owner: Scope): MonthlyBooks {
  return { books: emptyBooks(owner), months: {}, openDays: {}, withoutRefundTotal: [] };
}

export function isFinal({ openDays }: MonthlyBooks, month: string, now: number): boolean {
  if (now < Date.parse(plusMonths(month, 1)) + FINAL_AFTER_MS) return false;
  return Object.values(openDays).every((postedTo) => postedTo > month);
}

export function post(
  state: MonthlyBooks,
  month: string,
  currency: string,
  figures: Partial<Figures>,
): MonthlyBooks {
  const before = state.months[month];
  const after = { ...before, [currency]: sumOf(before?.[currency] ?? {}, figures) };
  return { ...state, months: { ...state.months, [month]: after } };
}

export function evolveMonthly(before: MonthlyBooks | undefined, event: BooksEvent): MonthlyBooks {
  const books = evolveBooks(before?.books, event);
  const state = { ...(before ?? emptyMonthlyBooks(books)), books };
  switch (event.type) {
    case 'DayOpened': {
      if (books.closedDays[event.date]) return state;
      const month = postingMonth(event.date, event.openedAt);
      return { ...state, openDays: { ...state.openDays, [event.date]: month } };
    }
    case 'DayClosed':
    case 'DayAdjusted': {
      const { date, totals } = event;
      const { [date]: openedIn, ...openDays } = state.openDays;
      const at = event.type === 'DayClosed' ? event.closedAt : event.adjustedAt;
      const day = { date, month: openedIn ?? postingMonth(date, at) };
      const earlier = before?.books.closedDays[date] ?? [];
      return totals.reduce(
        (posted, total) =>
          postTotal(
            posted,
            day,
            total,
            earlier.find(({ currency }) => currency === total.currency),
          ),
        { ...state, openDays },
      );
    }
    case 'RemittanceRecorded': {
      const figure = event.settles === 'fees' ? 'remittedForFees' : 'remittedForBalance';
      const remitted = { [figure]: String(event.amount) };
      return post(state, monthOf(event.recordedAt), event.currency, remitted);
    }
    case 'WithdrawalReserved': {
      const withdrawn = String(event.amount);
      return post(state, monthOf(event.reservedAt), event.currency, { withdrawn });
    }
    case 'WithdrawalReleased': {
      const withdrawn = String(-event.amount);
      return post(state, monthOf(event.releasedAt), event.currency, { withdrawn });
    }
    // Days of release 0.1.0 count by who really holds their money, so its correction changes nothing.
    case 'BalanceCorrected':
    case 'SettlementPreferencesChanged':
    case 'WebhookRaised':
      return state;
  }
}

/** The day's own month, unless that was cut off before the books learnt of the row. */
function postingMonth(date: string, learntAt = date): string {
  const earliest = monthOf(Date.parse(learntAt) - CLOSE_AFTER_MIDNIGHT_MS);
  return earliest > monthOf(date) ? earliest : monthOf(date);
}

/** Posts what the total has beyond the `earlier` one that it replaces. */
function postTotal(
  state: MonthlyBooks,
  { date, month }: { date: string; month: string },
  total: RecordedTotal,
  earlier: RecordedTotal | undefined,
): MonthlyBooks {
  const { books, withoutRefundTotal } = state;
  const { currency, refunds: to } = total;
  const isNetOnly = lacksRefundTotal(earlier ?? total);
  const comparable = isNetOnly ? { ...total, ofRefunds: undefined } : total;
  const added = differenceOf(
    figuresOfTotal(books, comparable),
    earlier ? figuresOfTotal(books, earlier) : {},
  );
  const lateRows = month === monthOf(date) ? '0' : plus(added.payments, added.refunds);
  const posted = post(state, month, currency, { ...added, lateRows });
  const from = earlier?.refunds ?? 0;
  if (!isNetOnly || from === to) return posted;
  return {
    ...posted,
    withoutRefundTotal: [...withoutRefundTotal, { date, month, currency, from, to }],
  };
}
