import { minorUnitExponent } from '#libs/money';

export { type Amount, formatMoney, toMajorUnits } from '#libs/money';

/** Undefined unless the text is an amount that the currency can have. A comma may stand for the point. */
export function toMinorUnits(text: string, currency: string): number | undefined {
  const digits = minorUnitExponent(currency);
  const [, whole, fraction = ''] = /^(\d{1,12})(?:[.,](\d+))?$/.exec(text.trim()) ?? [];
  if (whole === undefined || fraction.length > digits) return undefined;
  return Number(whole + fraction.padEnd(digits, '0'));
}
