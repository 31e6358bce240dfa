import { DateTime } from 'luxon';

export type Values = Record<string, unknown>;

const BEIJING = { zone: 'Asia/Shanghai', locale: 'en-US' };
const TIME = 'yyyy-MM-dd HH:mm:ss';

export function beijing(time: number, format = TIME): string {
  return DateTime.fromMillis(time, BEIJING).toFormat(format);
}

/** NaN if it is not in that format. */
export function fromBeijing(text: string, format = TIME): number {
  return DateTime.fromFormat(text, format, BEIJING).toMillis();
}

export function sortedPairs(parameters: Record<string, string>): string {
  const names = Object.keys(parameters).filter((name) => parameters[name] !== '');
  return names
    .sort()
    .map((name) => `${name}=${parameters[name] ?? ''}`)
    .join('&');
}
