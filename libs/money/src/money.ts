import Big from 'big.js';
import { minorUnitExponent } from './currencies.js';

/** The largest amount that a request may name. */
export const MAX_MINOR_UNITS = 99_999_999_999;

export interface Money {
  /** A whole number of minor units. */
  value: number;
  currency: string;
}

const DECIMAL = /^\d+(?:\.\d+)?$/;

/**
 * `rate` is the price of one major unit of the source, in major units of the target. Halves round
 * away from zero, so a negative amount converts to the exact opposite of the positive one.
 */
export function convert(amount: Money, toCurrency: string, rate: string): Money {
  if (!Number.isSafeInteger(amount.value)) {
    throw new RangeError(`An amount must be a safe integer of minor units, not ${amount.value}.`);
  }
  if (!DECIMAL.test(rate) || new Big(rate).eq(0)) {
    throw new RangeError(`A rate must be a decimal number above zero, not "${rate}".`);
  }
  const shift = minorUnitExponent(toCurrency) - minorUnitExponent(amount.currency);
  const converted = new Big(amount.value).times(rate).times(`1e${shift}`).round(0, Big.roundHalfUp);
  if (converted.abs().gt(Number.MAX_SAFE_INTEGER)) {
    throw new RangeError(`The amount is too large to be expressed in ${toCurrency}.`);
  }
  // big.js keeps the sign of a negative amount that rounds to nothing.
  return { value: converted.eq(0) ? 0 : converted.toNumber(), currency: toCurrency };
}

/** Such as `6.99`, with as many decimals as the currency has. */
export function formatMajorUnits({ value, currency }: Money): string {
  const exponent = minorUnitExponent(currency);
  return new Big(value).times(`1e-${exponent}`).toFixed(exponent);
}

/** Such as `6.99 CNY`, for a message. */
export function describeMoney(amount: Money): string {
  return `${formatMajorUnits(amount)} ${amount.currency}`;
}

export function isSameAmount(one: Money, other: Money): boolean {
  return one.value === other.value && one.currency === other.currency;
}
