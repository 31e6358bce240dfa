import { DateTime } from 'luxon';
import { OperatorError } from '#libs/kernel';

const FORM =
  /^\d{4}-\d\d-\d\d(?<minute>T\d\d:\d\d(?<second>:\d\d(?<fraction>\.\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?)?$/;

/**
 * The last millisecond of the day, minute or second that the text names, in UTC unless it says
 * otherwise. The API cuts times to seconds, and a time copied from it must include its own event.
 */
export function parseEndTime(given: string): number {
  const text = given.trim().toUpperCase().replace(' ', 'T');
  const parts = FORM.exec(text)?.groups;
  const time = DateTime.fromISO(text, { zone: 'utc' });
  if (!parts || !time.isValid) {
    throw new OperatorError(
      `--at: expected a date or time such as 2026-05-27 or 2026-05-27T09:30:00Z, but got "${given}"`,
    );
  }
  if (parts.fraction) return time.toMillis();
  return time.endOf(parts.second ? 'second' : parts.minute ? 'minute' : 'day').toMillis();
}
