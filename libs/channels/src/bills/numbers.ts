/** WeChat Pay gives fees to five decimals of a yuan, so they are counted in thousandths of a fen. */
export const FEE_DIGITS = 3;
export const FEE_PARTS = 10 ** FEE_DIGITS;

const PLAIN = /^(-?)(\d+)(?:\.(\d+))?$/;
const DECORATION = /[\s'’¥฿元]|CNY|RMB|THB|บาท/gi;
/** Thousands in one country, and decimals in the next. */
const AMBIGUOUS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const COMMA_GROUPS = /^-?\d{1,3}(,\d{3})+(\.\d+)?$/;
const COMMA_DECIMALS = /^-?(\d+|\d{1,3}(\.\d{3})+),\d+$/;

/** The number times ten to the `digits`, exactly; or what is wrong with it, to follow a heading. */
export function readDecimal(text: string, digits: number): number | string {
  const bare = PLAIN.test(text) ? text : undecorated(text);
  if (AMBIGUOUS.test(bare) && (digits < 3 || bare.includes(',')))
    return 'could have decimals or thousands; write it with two decimals, as in 1234.00';
  const [, sign, whole, decimals = ''] = PLAIN.exec(bare) ?? PLAIN.exec(withPoint(bare)) ?? [];
  if (whole === undefined) {
    const isScientific = /\dE[+-]\d/i.test(text);
    return `must be an amount such as 6.99${isScientific ? '; scientific notation may be rounded' : ''}`;
  }
  if (decimals.length > digits && /[^0]/.test(decimals.slice(digits)))
    return `must have at most ${digits} decimals`;
  const value = Number(whole + decimals.slice(0, digits).padEnd(digits, '0'));
  if (!Number.isSafeInteger(value)) return 'is too large';
  return sign ? 0 - value : value;
}

function undecorated(text: string): string {
  return text
    .normalize('NFKC')
    .replace(DECORATION, '')
    .replace(/^\+/, '')
    .replace('−', '-')
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2')
    .replace(/^(-?)(?=[.,]\d)/, (sign) => `${sign}0`);
}

function withPoint(text: string): string {
  if (COMMA_GROUPS.test(text)) return text.replaceAll(',', '');
  return COMMA_DECIMALS.test(text) ? text.replaceAll('.', '').replace(',', '.') : text;
}
