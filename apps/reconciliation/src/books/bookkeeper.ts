import { Injectable } from '@nestjs/common';
import {
  type Books,
  BOOKS_WEBHOOKS,
  type BooksEvent,
  emptyBooks,
  evolveBooks,
} from '#libs/contracts';
import { Clock, existing, newId, type Scope, scopeKey } from '#libs/kernel';
import {
  type Announcer,
  Journal,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { dateOf, periodOf } from '../calendar.js';
import { Ledger, onceLedgerIsWhole } from '../ledger/ledger.js';
import type { LedgerRow } from '../ledger/rows.js';
import { pendingPeriod, type UnrecordedTotals } from './balances.js';
import {
  adjustDay,
  closeDay,
  confirmDay,
  dayToTotal,
  dueAt,
  isOpen,
  isStillOpen,
  openDay,
  withdraw,
} from './books.decider.js';
import { presentClosedDay } from './books.dto.js';
import { BOOKS } from './books.projection.js';

const ANNOUNCER: Announcer<Books, BooksEvent> = {
  evolve: evolveBooks,
  webhookType: ({ type }) => BOOKS_WEBHOOKS[type],
  present: (books, event) =>
    presentClosedDay(books, existing(event.type === 'DayClosed' ? event : undefined)),
};

/** Carries the ledger's rows into each merchant's balance, a day at a time. */
@Injectable()
export class Bookkeeper {
  private readonly repository: Repository<Books, BooksEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly ledger: Ledger,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(BOOKS.fold);
    workers.runJobs({
      service: 'reconciliation',
      queue: BOOKS.name,
      concurrency: 4,
      laneConcurrency: 1,
      run: (id) => onceLedgerIsWhole(this.totalDueDay(id), clock.now()),
    });
  }

  async get(owner: Scope): Promise<Books> {
    return (await this.repository.load(scopeKey(owner))) ?? emptyBooks(owner);
  }

  /** A withdrawal that the change makes due is part of the same append. */
  async change(owner: Scope, decide: (books: Books, now: number) => BooksEvent[]): Promise<Books> {
    const changed = await this.repository.execute(scopeKey(owner), (books = emptyBooks(owner)) => {
      const now = this.clock.now();
      const events = decide(books, now);
      if (events.length === 0) return [];
      const withdrawal = withdraw(events.reduce(evolveBooks, books), newId('wd'), now);
      return this.webhooks.announce(ANNOUNCER, books, [...events, ...withdrawal]);
    });
    return changed ?? emptyBooks(owner);
  }

  /** Opens the day of a new row. Resolves false if that day is closed, perhaps without the row. */
  async ensureDayOpen(owner: Scope, date: string): Promise<boolean> {
    const known = this.repository.cached(scopeKey(owner));
    if (known && isStillOpen(known, date, this.clock.now())) return true;
    return isOpen(await this.change(owner, (books, now) => openDay(books, date, now)), date);
  }

  async unrecorded(books: Books): Promise<UnrecordedTotals> {
    const reopened = await Promise.all(
      Object.keys(books.reopenedAt ?? {}).map(async (date) => ({
        date,
        totals: await this.ledger.totals(books, periodOf(date)),
      })),
    );
    const isPending = ({ settledAt }: LedgerRow): boolean => !books.closedDays[dateOf(settledAt)];
    return {
      reopened,
      pending: await this.ledger.totals(books, pendingPeriod(books), isPending),
    };
  }

  private async totalDueDay(id: string): Promise<number | undefined> {
    const books = existing(await this.repository.load(id));
    const date = dayToTotal(books, this.clock.now());
    if (date === undefined) return dueAt(books);
    const day = { date, totals: await this.ledger.totals(books, periodOf(date)) };
    const after = await this.change(books, (latest, now) => {
      if (!books.closedDays[date]) return closeDay(latest, day, now);
      const adjustment = adjustDay(latest, day, now);
      return adjustment.length > 0 ? adjustment : confirmDay(latest, books, date, now);
    });
    return dueAt(after);
  }
}
