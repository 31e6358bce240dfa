import { Injectable } from '@nestjs/common';
import type { LedgerPayment, PaymentEvent } from '#libs/contracts';
import { Refusal, type Scope, scopeKey, SECOND_MS } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import { type Page, type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import type { Period } from '../calendar.js';
import { LEDGER } from './ledger.projection.js';
import { type LedgerRow, partOf, rowOf } from './rows.js';
import { scanRows } from './scan.js';
import { RunningTotals, type SettlementTotal } from './totals.js';

const RETRY_INCOMPLETE_MS = 10 * SECOND_MS;

/** A payment that may be the merchant's is quarantined, so no total of theirs can be trusted. */
export class LedgerIncomplete extends Refusal {
  constructor() {
    super(
      'service_unavailable',
      'The records of a payment cannot be read, so these figures would be incomplete. They return once the operator has dealt with it.',
      { reason: 'payment_quarantined' },
    );
  }
}

/** Whether one of those quarantined streams may be the merchant's. */
export function affects(quarantined: { merchantId?: string }[], owner: Scope): boolean {
  return quarantined.some(({ merchantId = owner.merchantId }) => merchantId === owner.merchantId);
}

/** Runs a job that needs a whole ledger. A quarantine has its own alert, so the job only waits. */
export async function onceLedgerIsWhole(
  job: Promise<number | undefined>,
  now: number,
): Promise<number | undefined> {
  try {
    return await job;
  } catch (error) {
    if (error instanceof LedgerIncomplete) return now + RETRY_INCOMPLETE_MS;
    throw error;
  }
}

/** One row for each payment and each refund that has succeeded. */
@Injectable()
export class Ledger {
  readonly payments: ReadModel<LedgerPayment, PaymentEvent>;

  constructor(workers: Workers) {
    this.payments = workers.readModel(LEDGER);
  }

  /** Call it after reading, since a read may itself find a damaged stream. */
  async assertWhole(owner: Scope): Promise<void> {
    if (affects(await this.payments.quarantined(), owner)) throw new LedgerIncomplete();
  }

  /** The total also counts rows whose events are lost. */
  async page(owner: Scope, request: PageRequest): Promise<Page<LedgerRow>> {
    const { items, total } = await this.payments.pageOfParts(scopeKey(owner), request);
    const found = items.filter(({ state, part }) =>
      state.movements.some((movement) => partOf(movement) === part),
    );
    return { items: found.map(({ state, part }) => rowOf(state, part)), total };
  }

  /** The oldest or the newest row. */
  async edge(owner: Scope, end: 'oldest' | 'newest'): Promise<LedgerRow | undefined> {
    const ascending = end === 'oldest';
    for (let offset = 0; ; offset++) {
      const { items, total } = await this.page(owner, { offset, limit: 1, ascending });
      if (items.length > 0 || offset + 1 >= total) return items[0];
    }
  }

  /** Rejects at once if the ledger is unavailable or incomplete, and after the last row if it has become so. */
  async scan(owner: Scope, { from, to }: Period): Promise<AsyncIterable<LedgerRow[]>> {
    const [oldest, newest] = [await this.edge(owner, 'oldest'), await this.edge(owner, 'newest')];
    await this.assertWhole(owner);
    return this.rowsIn(owner, {
      from: Math.max(from, oldest ? Date.parse(oldest.settledAt) : Infinity),
      to: Math.min(to, newest ? Date.parse(newest.settledAt) : -Infinity),
    });
  }

  async count(owner: Scope, { from, to }: Period): Promise<number> {
    return (await this.page(owner, { minScore: from, maxScore: to, offset: 0, limit: 0 })).total;
  }

  /** `count` for many merchants, in one read. */
  async counts(wanted: [Scope, Period][]): Promise<number[]> {
    const pages = await this.payments.pages(
      wanted.map(([owner, { from, to }]) => [
        scopeKey(owner),
        { minScore: from, maxScore: Math.min(to, Number.MAX_SAFE_INTEGER), offset: 0, limit: 0 },
      ]),
    );
    return pages.map(({ total }) => total);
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

  private async *rowsIn(owner: Scope, period: Period): AsyncGenerator<LedgerRow[]> {
    yield* scanRows((request) => this.page(owner, request), period);
    await this.assertWhole(owner);
  }
}
