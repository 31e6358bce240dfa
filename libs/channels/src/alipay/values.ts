import Big from 'big.js';
import { formatMajorUnits, type Money } from '#libs/money';
import { ChannelRefusal } from '../channel-errors.js';
import type { ChannelPayment } from '../channel.js';

export const CURRENCY = 'CNY';

/** The members of a reply or a notice that are text. */
export type Fields = Partial<Record<string, string>>;

const BEIJING_OFFSET_MS = 8 * 3_600_000;
export const MOST_FEN = 100_000_000_00;
const MOST_TEXT_BYTES = 256;
const FULL_WIDTH_OFFSET = 0xfee0;

export function formatTime(time: number): string {
  return new Date(time + BEIJING_OFFSET_MS).toISOString().slice(0, 19).replace('T', ' ');
}

export function parseTime(text = ''): number | undefined {
  if (!/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d{1,3})?$/.test(text)) return undefined;
  const time = Date.parse(`${text.replace(' ', 'T')}+08:00`);
  return Number.isNaN(time) ? undefined : time;
}

export function formatYuan(amount: Money): string {
  const yuan = formatMajorUnits(amount);
  if (amount.currency === CURRENCY && amount.value >= 1 && amount.value <= MOST_FEN) return yuan;
  throw new ChannelRefusal(
    'ACQ.INVALID_PARAMETER',
    `Alipay takes from 0.01 to 100000000.00 ${CURRENCY}, not ${yuan} ${amount.currency}.`,
  );
}

export function parseYuan(text = ''): Money | undefined {
  if (!/^\d{1,12}(?:\.\d{1,2})?$/.test(text)) return undefined;
  return { value: new Big(text).times(100).toNumber(), currency: CURRENCY };
}

/** `total_amount` is the price; what the payer parted with is less if Alipay gave a discount. */
export function paymentIn(fields: Fields, paidAt: number): ChannelPayment | undefined {
  const amount = parseYuan(fields.total_amount);
  return fields.trade_no && amount ? { transactionId: fields.trade_no, amount, paidAt } : undefined;
}

/**
 * Alipay forbids `/`, `=` and `&`, and a comma or a quote would upset the columns of its bill, so these
 * become their full-width twins. Emoji go, as Alipay keeps text in GBK.
 */
export function acceptableText(text: string): string {
  const cleaned = text
    .replace(/[/=&,"]/g, (mark) => String.fromCharCode(mark.charCodeAt(0) + FULL_WIDTH_OFFSET))
    .replace(/[\p{C}\p{Variation_Selector}\p{Emoji_Presentation}\u{10000}-\u{10ffff}]/gu, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  const { read } = new TextEncoder().encodeInto(cleaned, new Uint8Array(MOST_TEXT_BYTES));
  return cleaned.slice(0, read).trimEnd();
}
