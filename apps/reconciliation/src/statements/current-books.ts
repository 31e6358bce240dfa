import { Injectable } from '@nestjs/common';
import type { Books, BooksEvent } from '#libs/contracts';
import { Clock, entryOf, existing, type Scope, scopeKey, timestamp } from '#libs/kernel';
import { type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { pendingPeriod } from '../books/balances.js';
import { adjustDay, openDay } from '../books/books.decider.js';
import { dateOf, periodOf } from '../calendar.js';
import { affects, Ledger } from '../ledger/ledger.js';
import { RunningTotals } from '../ledger/totals.js';
import { modeIndex, MONTHLY_BOOKS } from './monthly-books.projection.js';
import {
  emptyMonthlyBooks,
  evolveMonthly,
  isFinal,
  type MonthlyBooks,
} from './monthly-books.state.js';

export interface BooksNow {
  /** As the books have recorded them. */
  recorded: MonthlyBooks;
  /** As if every day closed now. Undefined while a quarantined stream may be missing from it. */
  current: MonthlyBooks | undefined;
}

/** Merchants' monthly books, completed from the ledger. */
@Injectable()
export class CurrentBooks {
  private readonly readModel: ReadModel<MonthlyBooks, BooksEvent>;

  constructor(
    workers: Workers,
    private readonly ledger: Ledger,
    private readonly clock: Clock,
  ) {
    this.readModel = workers.readModel(MONTHLY_BOOKS);
  }

  /** Everyone who has books in that mode. */
  async owners(livemode: boolean): Promise<Scope[]> {
    const entries = await this.readModel.entriesIn([modeIndex(livemode)]);
    return entries.flat().map(({ id }) => ({ merchantId: existing(id.split('.')[0]), livemode }));
  }

  /** With `onlyUpTo`, the ledger is not needed for books in which that month is final. */
  async of(owners: Scope[], onlyUpTo?: string): Promise<BooksNow[]> {
    const now = this.clock.now();
    const states = await this.readModel.statesOf(owners.map(scopeKey));
    const all = owners.map((owner, at) => states[at] ?? emptyMonthlyBooks(owner));
    const open = all.filter((state) => onlyUpTo === undefined || !isFinal(state, onlyUpTo, now));
    const current = await this.completed(open, now);
    const quarantined = await this.readModel.quarantined();
    return all.map((recorded) => {
      if (affects(quarantined, recorded.books)) return { recorded, current: undefined };
      return { recorded, current: open.includes(recorded) ? current.get(recorded) : recorded };
    });
  }

  /** Leaves out those whose ledger is incomplete. */
  private async completed(
    all: MonthlyBooks[],
    now: number,
  ): Promise<Map<MonthlyBooks, MonthlyBooks>> {
    const completed = new Map<MonthlyBooks, MonthlyBooks>();
    if (all.length === 0) return completed;
    const pending = await this.ledger.counts(all.map(({ books }) => [books, pendingPeriod(books)]));
    const quarantined = await this.ledger.payments.quarantined();
    for (const [at, state] of all.entries()) {
      if (affects(quarantined, state.books)) continue;
      const adjustments = await this.adjustments(state.books, now);
      const closes = pending[at] ? await this.closes(state.books, now) : [];
      completed.set(state, [...adjustments, ...closes].reduce(evolveMonthly, state));
    }
    return completed;
  }

  private async adjustments(books: Books, now: number): Promise<BooksEvent[]> {
    const events: BooksEvent[] = [];
    for (const date of Object.keys(books.reopenedAt ?? {})) {
      const totals = await this.ledger.totals(books, periodOf(date));
      events.push(...adjustDay(books, { date, totals }, now));
    }
    return events;
  }

  private async closes(books: Books, now: number): Promise<BooksEvent[]> {
    const days = new Map<string, RunningTotals>();
    for await (const rows of await this.ledger.scan(books, pendingPeriod(books))) {
      for (const [date, ofDay] of Map.groupBy(rows, ({ settledAt }) => dateOf(settledAt))) {
        if (!books.closedDays[date]) entryOf(days, date, () => new RunningTotals()).add(ofDay);
      }
    }
    return [...days].flatMap(([date, totals]): BooksEvent[] => [
      ...openDay(books, date, now),
      { type: 'DayClosed', date, totals: totals.settlementTotals(), closedAt: timestamp(now) },
    ]);
  }
}
