import { Injectable } from '@nestjs/common';
import { type BooksEvent, CORRECTION_STATUS_FOLD, type CorrectionStatus } from '#libs/contracts';
import { KeyedMutex, Logger, type Scope, scopeKey } from '#libs/kernel';
import { Journal, type Projection, type StreamReader, Workers } from '#libs/runtime/event-sourcing';
import { ALL_TIME } from '../calendar.js';
import { Ledger } from '../ledger/ledger.js';
import { Bookkeeper } from './bookkeeper.js';
import { correctBalance } from './books.decider.js';

/** A separate read model, so that it starts at the beginning of the log and also finds idle books. */
export const CORRECTIONS: Projection<CorrectionStatus, BooksEvent> = {
  name: 'corrections',
  fold: CORRECTION_STATUS_FOLD,
  timer: { lane: scopeKey, dueAt: ({ dueAt }) => dueAt },
};

/** Reverses, with one entry, the live rows that release 0.1.0 booked as held by the operator. */
@Injectable()
export class Corrections {
  private readonly statuses: StreamReader<CorrectionStatus>;
  /** Only avoids adding up twice. The stream's expected revision is what prevents a second correction. */
  private readonly mutex = new KeyedMutex();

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
    return this.mutex.run(scopeKey(owner), async () => {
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
