import { Injectable } from '@nestjs/common';
import { existing, KeyedMutex, Logger, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { Journal, type Projection, type StreamReader, Workers } from '#libs/runtime/event-sourcing';
import { ALL_TIME } from '../ledger/days.js';
import { Ledger } from '../ledger/ledger.js';
import { Bookkeeper } from './bookkeeper.js';
import { correctBalance } from './books.decider.js';
import type { BooksEvent } from './books.state.js';

interface Status extends Scope {
  /** Set while the books have a live day of release 0.1.0, and no correction. */
  dueAt?: number;
}

/** A read model of its own starts at the log's beginning, and so finds books that lie idle too. */
export const CORRECTIONS: Projection<Status, BooksEvent> = {
  name: 'corrections',
  fold: { category: 'books', evolve },
  timer: { lane: scopeKey, dueAt: ({ dueAt }) => dueAt },
};

function evolve(before: Status | undefined, event: BooksEvent): Status {
  const status = before ?? scopeOf(existing('merchantId' in event ? event : undefined));
  if (event.type === 'BalanceCorrected') return scopeOf(status);
  const isMisbooked = event.type === 'DayOpened' && event.livemode && !event.openedAt;
  return isMisbooked ? { ...status, dueAt: Date.parse(event.date) } : status;
}

/** Reverses, with one entry, the live rows that release 0.1.0 booked as held by the operator. */
@Injectable()
export class Corrections {
  private readonly statuses: StreamReader<Status>;
  /** Only saves adding up twice. The stream's revision is what allows a single correction. */
  private readonly turns = new KeyedMutex();

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly bookkeeper: Bookkeeper,
    private readonly ledger: Ledger,
    private readonly logger: Logger,
  ) {
    this.statuses = journal.reader(CORRECTIONS.fold);
    workers.runJobs({
      service: 'reconciliation',
      queue: CORRECTIONS.name,
      concurrency: 2,
      laneConcurrency: 1,
      run: (id) => this.correctIfDue(id).then(() => undefined),
    });
  }

  async correctIfDue(id: string): Promise<void> {
    const status = await this.statuses.load(id);
    if (status?.dueAt !== undefined) await this.correct(status);
  }

  correct(owner: Scope): Promise<void> {
    return this.turns.run(scopeKey(owner), async () => {
      if ((await this.bookkeeper.get(owner)).correction) return;
      const totals = await this.ledger.totals(owner, ALL_TIME, (row) => row.isMisbooked);
      const { withdrawn } = await this.bookkeeper.change(owner, (books, now) =>
        correctBalance(books, totals, now),
      );
      if (Object.keys(withdrawn).length === 0) return;
      this.logger.warn(
        { merchant_id: owner.merchantId },
        'withdrawals were requested of money that the merchant holds; read the warnings in GET /v1/admin/withdrawals before you pay any',
      );
    });
  }
}
