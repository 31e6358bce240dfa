import Big from 'big.js';
import { minorUnitExponent } from '#libs/money';

/** What a spreadsheet would turn into a number, a date, a time or a truth value. */
const LOOKS_LIKE_A_VALUE =
  /^(?=.*\d)(?:[\d\s.,:/()%+\-\p{Sc}年月日]|(?<=\d)e(?=[\d+-])|[ap]m|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)+$|^\s*(?:true|false)\s*$/iu;

/** Exact, so a fee with a fraction of a minor unit has more decimals than its currency. */
export function inMajorUnits(minorUnits: number | string, currency: string): string {
  const exponent = minorUnitExponent(currency);
  const amount = new Big(minorUnits).times(`1e-${exponent}`);
  return amount.toFixed(amount.round(exponent).eq(amount) ? exponent : undefined);
}

/** Keeps an id from being rounded, and `1/2` from becoming a date. */
export function asLiteral(text: string): string {
  return LOOKS_LIKE_A_VALUE.test(text) ? `'${text}` : text;
}
