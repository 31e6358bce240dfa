import { DateTime, FixedOffsetZone } from 'luxon';
import { timestamp } from '#libs/kernel';

const DATE = /(\d{4})[/-](\d\d?)[/-](\d\d?)/;
const TIME = /(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?/;
// A `+` that was not encoded arrives as a space, as it does from Paymentwall's own curl sample.
const ZONE = / *(?:(Z|UTC|GMT)|([ +-])(0\d|1[0-4]):?([0-5]\d))/;
const DATE_TIME = new RegExp(`^${DATE.source}(?:(?:T| +)${TIME.source}(?:${ZONE.source})?)?$`, 'i');
const MAX_LENGTH = 64;

export interface ParsedTime {
  utc: string;
  /** If not, it was taken to be UTC. */
  hadZone: boolean;
}

/** Year first only: 01/02/2026 could be either of two days. */
export function parseDateTime(text: string): ParsedTime | undefined {
  const match = text.length <= MAX_LENGTH && DATE_TIME.exec(text);
  if (!match) return undefined;
  const [year = 0, month, day, hour, minute, second] = match
    .slice(1, 7)
    .map((part: string | undefined) => Number(part ?? 0));
  const [zoneName, sign, hours = 0, minutes = 0] = match.slice(7);
  const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const moment = DateTime.fromObject(
    { year, month, day, hour, minute, second },
    { zone: FixedOffsetZone.instance(offset) },
  );
  if (!moment.isValid || year < 1970 || moment.toUTC().year > 9999) return undefined;
  return { utc: timestamp(moment.toMillis()), hadZone: (zoneName ?? sign) !== undefined };
}
