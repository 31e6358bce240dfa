import { DateTime } from 'luxon';
import { DAY_MS, existing, invalidField, timestamp } from '#libs/kernel';

const DATE = /^\d{4}-\d\d-\d\d$/;
const DATE_OR_TIME = /^\d{4}-\d\d-\d\d(T\d[\d:.]+(Z|[+-]\d\d:?\d\d)?)?$/;

/** Milliseconds since the Unix epoch, both included. */
export interface Period {
  from: number;
  to: number;
}

export const ALL_TIME: Period = { from: 0, to: Infinity };

/** The UTC day, as YYYY-MM-DD. */
export function dateOf(time: string | number): string {
  return (typeof time === 'string' ? time : timestamp(time)).slice(0, 10);
}

export function periodOf(date: string): Period {
  const from = Date.parse(date);
  return { from, to: from + DAY_MS - 1 };
}

export function plusDays(date: string, days: number): string {
  return dateOf(Date.parse(date) + days * DAY_MS);
}

/** The UTC month, as YYYY-MM. */
export function monthOf(time: string | number): string {
  return dateOf(time).slice(0, 7);
}

export function plusMonths(month: string, months: number): string {
  return DateTime.fromISO(month, { zone: 'utc' }).plus({ months }).toFormat('yyyy-MM');
}

export function isDateOrTime(text: string): boolean {
  return DATE_OR_TIME.test(text) && DateTime.fromISO(text, { zone: 'utc' }).isValid;
}

/** The day that the zone's calendar shows at that time. A date is its own day. */
export function dateIn(zone: string, time: string): string {
  return existing(DateTime.fromISO(time, { zone }).toISODate());
}

/** Both ends are included, and a date stands for its whole day in the zone. */
export function periodBetween(start: string, end: string, zone: string): Period {
  const from = DateTime.fromISO(start, { zone }).toMillis();
  // Ending where the next day starts leaves no gap or overlap when the clocks change at midnight.
  const to = DATE.test(end)
    ? startOfNextDay(end, zone) - 1
    : DateTime.fromISO(end, { zone }).toMillis();
  if (to < from) throw invalidField('end', 'must not be before start');
  return { from, to };
}

function startOfNextDay(date: string, zone: string): number {
  const { year, month, day } = DateTime.fromISO(date, { zone: 'utc' }).plus({ days: 1 });
  return DateTime.fromObject({ year, month, day }, { zone }).toMillis();
}
