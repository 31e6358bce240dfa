import { Injectable } from '@nestjs/common';
import type { BookedPayment, PaymentEvent } from '#libs/contracts';
import { existing, type Scope, scopeKey } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import {
  Journal,
  type Page,
  type Projector,
  type StreamReader,
  Workers,
} from '#libs/runtime/event-sourcing';
import type { Period } from '../calendar.js';
import { type LedgerRow, partOf, rowOf } from './rows.js';
import { dayIndex, LEDGER } from './ledger.projection.js';
import { scanRows } from './scan.js';
import { RunningTotals, type SettlementTotal } from './totals.js';

/** One row for each payment and each refund that has succeeded. */
@Injectable()
export class Ledger {
  private readonly projector: Projector<BookedPayment, PaymentEvent>;
  private readonly payments: StreamReader<BookedPayment>;

  constructor(journal: Journal, workers: Workers) {
    this.projector = workers.readModel(LEDGER);
    this.payments = journal.reader(LEDGER.fold);
  }

  /** From the payment's stream, so it never lags. */
  async row(paymentId: string, refundId?: string): Promise<LedgerRow> {
    return rowOf(existing(await this.payments.load(paymentId)), partOf({ refundId }));
  }

  async page(owner: Scope, request: PageRequest): Promise<Page<LedgerRow>> {
    const { items, total } = await this.projector.pageOfParts(scopeKey(owner), request);
    return { items: items.map(({ state, part }) => rowOf(state, part)), total };
  }

  /** Rejects before any row is read if the ledger cannot be read at all. */
  async scan(owner: Scope, { from, to }: Period): Promise<AsyncIterable<LedgerRow[]>> {
    const read = async (request: PageRequest): Promise<LedgerRow[]> =>
      (await this.page(owner, request)).items;
    const [oldest] = await read({ offset: 0, limit: 1, ascending: true });
    const [newest] = await read({ offset: 0, limit: 1 });
    return scanRows(read, {
      from: Math.max(from, oldest ? Date.parse(oldest.settledAt) : Infinity),
      to: Math.min(to, newest ? Date.parse(newest.settledAt) : -Infinity),
    });
  }

  async countOn(owner: Scope, date: string): Promise<number> {
    return (await this.projector.page(dayIndex(owner, date), { offset: 0, limit: 0 })).total;
  }

  /** The totals of the period's rows, or of those among them that `isCounted` picks. */
  async totals(
    owner: Scope,
    period: Period,
    isCounted: (row: LedgerRow) => boolean = () => true,
  ): Promise<SettlementTotal[]> {
    const totals = new RunningTotals();
    for await (const rows of await this.scan(owner, period)) totals.add(rows.filter(isCounted));
    return totals.settlementTotals();
  }
}
