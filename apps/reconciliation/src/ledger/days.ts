import { DAY_MS, timestamp } from '#libs/kernel';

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
