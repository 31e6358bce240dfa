import { DateTime } from 'luxon';
import { DAY_MS, existing, MINUTE_MS } from '#libs/kernel';
import { UnreadableBill } from './unreadable-bill.js';
import type { BillFacts, BillRow } from './contents.js';

/** What happens this close to midnight may be in the bill of either day. */
export const MIDNIGHT_MARGIN_MS = 5 * MINUTE_MS;

export interface RowTotal {
  count: number;
  amount: number;
}

export interface BillSummary {
  date: string;
  /** As the file names it, if it does. */
  account?: string;
  payments: RowTotal;
  refunds: RowTotal;
  /** As `BillRow.fee` counts. */
  fee: number;
}

/** Adds up the rows, and holds them to one day. */
export class Summarizer {
  private readonly totals = { payment: { count: 0, amount: 0 }, refund: { count: 0, amount: 0 } };
  private fee = 0;
  /** How many rows each day has, by its start. */
  private readonly days = new Map<number, number>();
  private earliest?: BillRow;
  private latest?: BillRow;

  /** Any midnight. No channel's zone has summer time, so the others are whole days from it. */
  private readonly midnight: number;

  constructor(private readonly zone: string) {
    this.midnight = DateTime.fromISO('2000-01-01', { zone }).toMillis();
  }

  add(row: BillRow): void {
    const total = this.totals[row.type];
    total.count++;
    total.amount += row.amount;
    this.fee += row.fee;
    if (!Number.isSafeInteger(total.amount) || !Number.isSafeInteger(this.fee))
      throw new UnreadableBill('the amounts are too large to add up');
    const day = row.at - ((row.at - this.midnight + DAY_MS) % DAY_MS);
    this.days.set(day, (this.days.get(day) ?? 0) + 1);
    if (!this.earliest || row.at < this.earliest.at) this.earliest = row;
    if (!this.latest || row.at > this.latest.at) this.latest = row;
  }

  finish({ date = this.dayOfRows(), account }: BillFacts): BillSummary {
    const row = this.rowOutside(DateTime.fromISO(date, { zone: this.zone }).toMillis());
    if (row) {
      const reason = `the row is of ${this.dayOf(row.at)}, but the bill is of ${date}`;
      throw new UnreadableBill(`${reason}; send one day at a time`, { line: row.line });
    }
    const { payment: payments, refund: refunds } = this.totals;
    return { date, account, payments, refunds, fee: this.fee };
  }

  private rowOutside(dayStart: number): BillRow | undefined {
    return [this.earliest, this.latest].find(
      (row) => row && Math.abs(row.at - dayStart - DAY_MS / 2) > DAY_MS / 2 + MIDNIGHT_MARGIN_MS,
    );
  }

  /** The day with the most rows, unless those are just past midnight and belong to another. */
  private dayOfRows(): string {
    const days = [...this.days]
      .sort(([a, rowsOfA], [b, rowsOfB]) => rowsOfB - rowsOfA || a - b)
      .map(([start]) => start);
    const day = days.find((start) => !this.rowOutside(start)) ?? days[0];
    if (day !== undefined) return this.dayOf(day);
    throw new UnreadableBill('it has no row to tell its day; add date=YYYY-MM-DD to the request');
  }

  private dayOf(time: number): string {
    return existing(DateTime.fromMillis(time, { zone: this.zone }).toISODate());
  }
}
