import { DateTime } from 'luxon';
import { existing, timestamp } from '#libs/kernel';
import type { Period } from '../calendar.js';
import type { LedgerRow } from '../ledger/rows.js';
import type { RevenueSeriesView } from './revenue.dto.js';

export const SPANS = ['day', 'week', 'month'] as const;

interface Buckets extends Period {
  starts: number[];
}

/** The hours of today, or the days of this week or month, on the zone's calendar. A week starts on Monday. */
export function bucketsOf(span: (typeof SPANS)[number], zone: string, now: number): Buckets {
  const today = DateTime.fromMillis(now, { zone });
  const to = today.endOf(span).toMillis();
  const next = (at: DateTime): DateTime =>
    span === 'day' ? at.plus({ hours: 1 }) : at.plus({ days: 1 }).startOf('day');
  const starts: number[] = [];
  for (let at: DateTime = today.startOf(span); at.toMillis() <= to; at = next(at))
    starts.push(at.toMillis());
  return { from: existing(starts[0]), to, starts };
}

export function presentBuckets({ starts }: Buckets): string[] {
  return starts.map(timestamp);
}

export async function sumRevenue(
  pages: AsyncIterable<LedgerRow[]>,
  { starts }: Buckets,
): Promise<RevenueSeriesView[]> {
  const byKey = new Map<string, RevenueSeriesView>();
  for await (const rows of pages) {
    for (const {
      channel,
      currency,
      settlementCurrency,
      amount,
      settlement,
      settledAt,
      refundId,
    } of rows) {
      const key = `${channel} ${currency} ${settlementCurrency}`;
      const series = byKey.get(key) ?? {
        channel,
        payments: 0,
        payer_amount: { value: 0, currency },
        settlement: { value: 0, currency: settlementCurrency },
        points: starts.map(() => 0),
      };
      byKey.set(key, series);
      const at = Date.parse(settledAt);
      const bucket = starts.findLastIndex((start) => start <= at);
      series.points[bucket] = (series.points[bucket] ?? 0) + settlement;
      series.payer_amount.value += amount;
      series.settlement.value += settlement;
      if (refundId === undefined) series.payments++;
    }
  }
  return [...byKey].sort(([a], [b]) => a.localeCompare(b)).map(([, series]) => series);
}
