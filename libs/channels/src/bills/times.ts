import { DateTime, FixedOffsetZone } from 'luxon';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '#libs/kernel';
import { timeOfSerial } from '#libs/tables';
import type { BillFacts } from './contents.js';

const CLOCK =
  /^(.*?\d日?),?[ T]+(上午|下午)? ?(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
/** A spreadsheet's own count of days, which shows when a cell has lost its format. */
const SERIAL = /^([4-6]\d{4}|2[45]\d{4})(?:[.,](\d+))?$/;
const BUDDHIST_ERA = 543;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const THAI_MONTHS = 'ม.ค ก.พ มี.ค เม.ย พ.ค มิ.ย ก.ค ส.ค ก.ย ต.ค พ.ย ธ.ค'.split(' ');
/** A year of two digits from here on is Buddhist: 60 is 2560, which was 2017. */
const FIRST_SHORT_BUDDHIST_YEAR = 60;
const MAX_LENGTH = 64;
const KNOWN_DAYS = 100;

const NOT_A_TIME = 'must be a time such as 2026-05-27 09:30:00';
const AMBIGUOUS = 'could have the day or the month first; add date=YYYY-MM-DD to the request';

type Ymd = [year: number, month: number, day: number];

/** Reads times as channels and spreadsheets spell them. A string result says what is wrong. */
export class TimeReader {
  /** Luxon is too slow to ask for each row, and a bill has few days. */
  private readonly midnights = new Map<string, number | string>();

  constructor(
    private readonly zone: string,
    private readonly facts: BillFacts,
  ) {}

  read(cell: string): number | string {
    if (cell.length > MAX_LENGTH) return NOT_A_TIME;
    const text = /[^ -~]/.test(cell) ? withoutThai(cell.normalize('NFKC')) : cell;
    const clock = CLOCK.exec(text);
    if (!clock) return this.readDayOrSerial(text);
    const [, day = '', before, hours, minutes, seconds = '0', after, offset] = clock;
    const half = before ?? after;
    const isAfternoon = half === '下午' || half?.toUpperCase() === 'PM';
    const hour = half ? (Number(hours) % 12) + (isAfternoon ? 12 : 0) : Number(hours);
    if (Number(hours) > 23 || Number(minutes) > 59 || Number(seconds) > 59) return NOT_A_TIME;
    const sinceMidnight =
      hour * HOUR_MS + Number(minutes) * MINUTE_MS + Number(seconds) * SECOND_MS;
    return this.on(day, sinceMidnight, offset);
  }

  private readDayOrSerial(text: string): number | string {
    const [, days, fraction = '0'] = SERIAL.exec(text) ?? [];
    if (days === undefined) return this.on(text, 0);
    return this.read(timeOfSerial(Number(`${days}.${fraction}`)));
  }

  /** No channel's zone has summer time, so a clock time is that long after midnight. */
  private on(day: string, sinceMidnight: number, offset = ''): number | string {
    const key = offset ? `${day}|${offset}` : day;
    let midnight = this.midnights.get(key);
    if (midnight === undefined) {
      if (this.midnights.size === KNOWN_DAYS) this.midnights.clear();
      midnight = this.midnightOf(day, offset);
      this.midnights.set(key, midnight);
    }
    return typeof midnight === 'string' ? midnight : midnight + sinceMidnight;
  }

  private midnightOf(text: string, offset: string): number | string {
    const specifier = `UTC${offset.replace(/z|utc/i, '').replace(/(\d\d)(\d\d)$/, '$1:$2')}`;
    const zone = offset ? FixedOffsetZone.parseSpecifier(specifier) : this.zone;
    const midnights = readingsOf(text)
      .map(([year, month, day]) => DateTime.fromObject({ year, month, day }, { zone }))
      .filter(({ isValid, year }) => isValid && year >= 2000 && year < 2100)
      .map((time) => time.toMillis());
    const [first, ...others] = new Set(midnights);
    if (first === undefined) return NOT_A_TIME;
    if (others.length === 0) return first;
    if (this.facts.date === undefined) return AMBIGUOUS;
    const distance = (time: number): number => Math.abs(time - Date.parse(this.facts.date ?? ''));
    return others.reduce((best, time) => (distance(time) < distance(best) ? time : best), first);
  }
}

/** With the month's English name, and without the sign for "o'clock". */
function withoutThai(text: string): string {
  return text
    .replace(/ ?น\.$/, '')
    .replace(
      / ?(\p{sc=Thai}+\.\p{sc=Thai})\.? ?/u,
      (all, name: string) => ` ${MONTHS[THAI_MONTHS.indexOf(name)] ?? all} `,
    );
}

function readingsOf(text: string): Ymd[] {
  const parts = text
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/日$/, '')
    .split(/[-/.,年月\s]+/);
  if (parts.length !== 3) return [];
  const named = parts.findIndex((part) => MONTHS.includes(part.slice(0, 3).toLowerCase()));
  const [a = 0, b = 0, c = 0] = parts.map((part, at) => {
    if (at === named) return MONTHS.indexOf(part.slice(0, 3).toLowerCase()) + 1;
    return /^\d{1,4}$/.test(part) ? Number(part) : 0;
  });
  if (a > 99) return [[fullYear(a), b, c]];
  const dayFirst: Ymd = [fullYear(c), b, a];
  const monthFirst: Ymd = [fullYear(c), a, b];
  if (named === 0) return [monthFirst];
  return named === 1 ? [dayFirst] : [dayFirst, monthFirst];
}

/** Thai spreadsheets count years from 543 BC. */
function fullYear(year: number): number {
  if (year < 100) return year < FIRST_SHORT_BUDDHIST_YEAR ? 2000 + year : fullYear(2500 + year);
  return year > 2500 ? year - BUDDHIST_ERA : year;
}
