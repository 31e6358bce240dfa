import { type Amount, CHANNELS, formatMoney } from '#libs/web';
import { LANGUAGE, LOCALE } from './language.js';
import { WORDS } from './wording.js';

const MINUTE_MS = 60_000;
const SIZE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** Each channel's name in the reader's language. */
export const CHANNEL_LABELS = Object.fromEntries(
  Object.entries(CHANNELS).map(([channel, { title, localNames }]) => [
    channel,
    (LANGUAGE === 'zh-CN' ? localNames?.zh : undefined) ?? title,
  ]),
);

export function channelName(channel: string): string {
  // A free payment has none, and nor has one whose buyer has yet to choose.
  if (channel === 'none') return WORDS.noWallet;
  return CHANNEL_LABELS[channel] ?? channel;
}

export function moneyText(amount: Amount): string {
  return formatMoney(amount, LOCALE);
}

export function numberText(value: number, options?: Intl.NumberFormatOptions): string {
  return value.toLocaleString(LOCALE, options);
}

export function sizeText(bytes: number): string {
  const power = Math.min(SIZE_UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${numberText(bytes / 1000 ** power, { maximumFractionDigits: 1 })} ${SIZE_UNITS[power] ?? ''}`;
}

/** As a `datetime-local` control takes it: in the reader's time zone, to the minute. */
export function localTime(at: string | undefined): string | undefined {
  if (at === undefined) return undefined;
  const date = new Date(at);
  return new Date(date.getTime() - date.getTimezoneOffset() * MINUTE_MS).toISOString().slice(0, 16);
}

/** With the language's commas, and no “and”. */
export function listText(items: string[]): string {
  return items.join(LANGUAGE === 'zh-CN' ? '、' : ', ');
}

/** Those that are there, in a row. Chinese puts no space after a full stop. */
export function sentences(parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(LANGUAGE === 'zh-CN' ? '' : ' ');
}
