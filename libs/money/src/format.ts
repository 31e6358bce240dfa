import Big from 'big.js';
import { minorUnitExponent } from './currencies.js';

export interface Amount {
  /** Minor units. A fee may have decimals. */
  value: number;
  currency: string;
}

/** Decimals follow ISO 4217, as the API's amounts do, and not the browser's own table. */
export function formatMoney({ value, currency }: Amount, language?: string): string {
  const digits = minorUnitExponent(currency);
  const format = new Intl.NumberFormat(language, {
    style: 'currency',
    currency,
    minimumFractionDigits: digits,
    maximumFractionDigits: digits + 3,
  });
  return format.format(toMajorUnits({ value, currency }) as `${number}`);
}

export function toMajorUnits({ value, currency }: Amount): string {
  const digits = minorUnitExponent(currency);
  return new Big(value).times(`1e-${digits}`).toFixed(Number.isInteger(value) ? digits : undefined);
}
