import { setImmediate } from 'node:timers/promises';
import { type BillRow, channelIdOf, type RowTotal } from '#libs/channels';
import type { BillableEntry, BillablePayment } from '#libs/contracts';
import { existing, sha256Hex } from '#libs/kernel';
import type { Match } from '../bill.state.js';
import { feeInMinorUnits } from '../fees.js';
import type { KeySet, Spool, TempDatabase } from '../storage/temp-database.js';
import type { BillDay } from './bill-day.js';
import type { GatewayPayments } from './billable-payments.js';
import { type Finding, FINDING_KINDS, type FindingKind } from './findings.js';

interface MatchInputs {
  day: BillDay;
  currency: string;
  gateway: GatewayPayments;
  /** The rows of the same account's bill of another day, if that has come. */
  rowsOn(date: string): Promise<AsyncIterable<BillRow[]> | undefined>;
}

interface MatchResult extends Omit<Match, 'matchedAt' | 'findingsKey'> {
  /** One for each of `findings`. */
  spools: Spool<Finding>[];
}

interface Pair {
  row: BillRow;
  entry: BillableEntry;
}

/** One comparison of a bill with the gateway. All that grows with the bill is kept in the temporary database. */
export class Matching {
  private readonly findings: Map<FindingKind, Spool<Finding>>;
  /** The entries that the bill has. */
  private readonly seen: KeySet;
  private readonly agreed: Record<BillRow['type'], RowTotal> = {
    payment: { count: 0, amount: 0 },
    refund: { count: 0, amount: 0 },
  };
  private agreedFee = 0;

  constructor(
    private readonly inputs: MatchInputs,
    private readonly temp: TempDatabase,
    private readonly signal: AbortSignal,
  ) {
    this.findings = new Map(FINDING_KINDS.map((kind) => [kind, temp.spool<Finding>()]));
    this.seen = temp.keySet();
  }

  async run(rows: AsyncIterable<BillRow[]>): Promise<MatchResult> {
    await this.checkRows(rows);
    const otherDates = await this.checkEntries();
    const spools = [...this.findings.values()];
    return {
      payments: this.agreed.payment,
      refunds: this.agreed.refund,
      fee: feeInMinorUnits(this.agreedFee),
      findings: [...this.findings].map(([kind, { count }]) => ({ kind, count })),
      findingsDigest: sha256Hex(spools.map((spool) => spool.finish()).join()),
      otherDates,
      spools,
    };
  }

  /** From the bill to the gateway. */
  private async checkRows(rows: AsyncIterable<BillRow[]>): Promise<void> {
    // If an order was paid twice, the transaction that the gateway knows is matched first.
    const deferred = this.temp.spool<Pair>();
    for await (const page of this.interruptibly(rows)) {
      const payments = await this.inputs.gateway.find(page.map(({ orderId }) => orderId));
      for (const row of page) {
        const payment = payments.get(row.orderId);
        const entry = payment && entryOf(payment, row);
        if (!entry) {
          const paymentIntentId = payment?.entries[0]?.paymentIntentId;
          this.report({ kind: 'missing_in_gateway', row, paymentIntentId });
        } else if (entry.transactionId && entry.transactionId !== row.transactionId) {
          deferred.add([{ row, entry }]);
        } else this.compare({ row, entry });
      }
    }
    deferred.finish();
    const { day } = this.inputs;
    for await (const pairs of this.interruptibly(deferred.pages())) {
      for (const pair of pairs) {
        if (day.datesOf(pair.entry).includes(day.date)) this.compare(pair);
        else this.report({ kind: 'duplicate', ...pair });
      }
    }
  }

  private compare({ row, entry }: Pair): void {
    if (!this.seen.add(keyOfEntry(entry))) this.report({ kind: 'duplicate', row, entry });
    else if (entry.status !== 'succeeded') this.report({ kind: 'status_differs', row, entry });
    else if (entry.amount !== row.amount || entry.currency !== this.inputs.currency)
      this.report({ kind: 'amount_differs', row, entry });
    else {
      this.agreed[row.type].count++;
      this.agreed[row.type].amount += row.amount;
      this.agreedFee += row.fee;
    }
  }

  /** From the gateway to the bill. Resolves with the other days that it had to look at. */
  private async checkEntries(): Promise<string[]> {
    const { day, gateway } = this.inputs;
    const otherDatesOf = (entry: BillableEntry): string[] =>
      day.datesOf(entry).filter((date) => date !== day.date);
    const [absent, sought] = [this.temp.spool<BillableEntry>(), this.temp.keySet()];
    const otherDates = new Set<string>();
    for await (const entries of this.interruptibly(gateway.expectedIn(day.period))) {
      for (const entry of entries.filter((one) => !this.seen.has(keyOfEntry(one)))) {
        absent.add([entry]);
        for (const date of otherDatesOf(entry)) {
          otherDates.add(date);
          sought.add(`${date} ${keyOfEntry(entry)}`);
        }
      }
    }
    absent.finish();

    const awaited = await this.searchOtherDays(otherDates, sought);
    for await (const entries of this.interruptibly(absent.pages())) {
      for (const entry of entries.filter((one) => !this.seen.has(keyOfEntry(one)))) {
        const mayYetCome = otherDatesOf(entry).some((date) => awaited.has(date));
        this.report({ kind: mayYetCome ? 'awaiting_bill' : 'missing_in_bill', entry });
      }
    }
    return [...otherDates].sort();
  }

  /** Marks as seen what those days' bills have. Resolves with the days that have no bill yet. */
  private async searchOtherDays(dates: Set<string>, sought: KeySet): Promise<Set<string>> {
    const awaited = new Set<string>();
    for (const date of dates) {
      const rows = await this.inputs.rowsOn(date);
      if (!rows) awaited.add(date);
      for await (const page of this.interruptibly(rows ?? [])) {
        for (const key of page.map(keyOfRow)) if (sought.has(`${date} ${key}`)) this.seen.add(key);
      }
    }
    return awaited;
  }

  private report(finding: Finding): void {
    existing(this.findings.get(finding.kind)).add([finding]);
  }

  private async *interruptibly<Page>(
    pages: AsyncIterable<Page> | Iterable<Page>,
  ): AsyncGenerator<Page> {
    for await (const page of pages) {
      this.signal.throwIfAborted();
      yield page;
      await setImmediate();
    }
  }
}

function entryOf({ entries }: BillablePayment, row: BillRow): BillableEntry | undefined {
  const key = keyOfRow(row);
  return entries.find((entry) => keyOfEntry(entry) === key);
}

function keyOfRow({ type, orderId, refundId = '' }: BillRow): string {
  return type === 'payment' ? orderId : `${orderId} ${refundId}`;
}

function keyOfEntry({ paymentIntentId, refundId }: BillableEntry): string {
  const orderId = channelIdOf(paymentIntentId);
  return refundId === undefined ? orderId : `${orderId} ${channelIdOf(refundId)}`;
}
