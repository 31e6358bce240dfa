import { MIDNIGHT_MARGIN_MS } from '#libs/channels';
import type { BillableEntry } from '#libs/contracts';
import { DAY_MS, existing } from '#libs/kernel';
import { type Period, periodBetween, plusDays } from '../../calendar.js';

/** How far back a refund that was slow to succeed is looked for. */
export const MAX_REFUND_DAYS = 30;

/** A bill's day in its channel's time zone. */
export class BillDay {
  readonly period: Period;
  private readonly dates = new Map<number, string>();

  constructor(
    readonly date: string,
    zone: string,
  ) {
    this.period = periodBetween(date, date, zone);
  }

  /**
   * The days whose bills may have it. Clocks differ around midnight, and WeChat Pay lists a refund on
   * the day when it was accepted, which may be before the day when it succeeded.
   */
  datesOf({ settledAt, requestedAt }: BillableEntry): string[] {
    const settled = Date.parse(existing(settledAt));
    const requested = requestedAt === undefined ? settled : Date.parse(requestedAt);
    const times =
      settled - requested <= MAX_REFUND_DAYS * DAY_MS ? [requested, settled] : [settled];
    const edges = times.flatMap((time) => [time - MIDNIGHT_MARGIN_MS, time + MIDNIGHT_MARGIN_MS]);
    return [...new Set(edges.map((time) => this.dateAt(time)))];
  }

  /** No channel's zone has summer time, so its days are all as long. */
  private dateAt(time: number): string {
    const days = Math.floor((time - this.period.from) / DAY_MS);
    const date = this.dates.get(days) ?? plusDays(this.date, days);
    this.dates.set(days, date);
    return date;
  }
}
