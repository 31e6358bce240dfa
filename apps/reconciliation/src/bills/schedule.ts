import { HOUR_MS, timestamp } from '#libs/kernel';
import { dateIn, periodBetween, plusDays } from '../calendar.js';

const CATCH_UP_DAYS = 30;

/** The days whose bills the channel should have by now, oldest first, and when it has the next. */
export function billDays(
  { since, zone, readyHour }: { since: string; zone: string; readyHour: number },
  now: number,
): { dates: string[]; nextAt: number } {
  const open = dateIn(zone, timestamp(now - readyHour * HOUR_MS));
  const first = dateIn(zone, since);
  const dates = Array.from({ length: CATCH_UP_DAYS }, (_, at) =>
    plusDays(open, at - CATCH_UP_DAYS),
  );
  return {
    dates: dates.filter((date) => date >= first),
    nextAt: periodBetween(open, open, zone).to + 1 + readyHour * HOUR_MS,
  };
}
