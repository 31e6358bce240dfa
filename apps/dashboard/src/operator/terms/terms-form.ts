import type { Schemas } from '#libs/sdk/api-types';
import { FieldError } from '../../ui/errors.js';
import type { FormValues } from '../../ui/form.js';
import type { Overridable } from '../../terms/terms-facts.js';
import { WORDS } from './wording.js';

type Merchant = Schemas['MerchantView'];

const GIGABYTE = 1e9;

const FORMATS: Record<Overridable, [shape: RegExp, complaint: string]> = {
  fee_percent: [/^(\d{1,2}(?:\.\d{1,4})?)\s*%?$/, WORDS.badFee],
  'limits.deliveries_per_minute': [/^([1-9]\d{0,8})$/, WORDS.badDeliveries],
  'limits.storage_bytes': [/^(\d{1,6}(?:\.\d{1,9})?)\s*(?:GB)?$/i, WORDS.badQuota],
};

/** What the form starts with. A term that follows the default is empty. */
export function typedTerms({
  fee_percent,
  limits,
  overrides,
}: Merchant): Record<Overridable, string> {
  const own = (term: Overridable, value: number): string =>
    overrides.includes(term)
      ? value.toLocaleString('en', { useGrouping: false, maximumFractionDigits: 9 })
      : '';
  return {
    fee_percent: own('fee_percent', fee_percent),
    'limits.deliveries_per_minute': own(
      'limits.deliveries_per_minute',
      limits.deliveries_per_minute,
    ),
    'limits.storage_bytes': own('limits.storage_bytes', (limits.storage_bytes ?? 0) / GIGABYTE),
  };
}

/** Only what was edited, so that a stale form does not undo a colleague's change. */
export function changesOf(shown: Merchant, { text }: FormValues): object {
  const before = typedTerms(shown);
  const change = (
    term: Overridable,
    convert = Number as (text: string) => number,
  ): number | 'default' | undefined => {
    const typed = text(term) ?? '';
    if (typed === before[term]) return undefined;
    if (typed === '') return 'default';
    const [shape, complaint] = FORMATS[term];
    const number = shape.exec(typed.normalize('NFKC'))?.[1];
    if (number === undefined) throw new FieldError(term, complaint);
    return convert(number);
  };
  const holder = text('funds_held_by');
  return {
    fee_percent: change('fee_percent'),
    funds_held_by: holder === shown.funds_held_by ? undefined : holder,
    limits: {
      deliveries_per_minute: change('limits.deliveries_per_minute'),
      storage_bytes: change('limits.storage_bytes', (gb) => Math.round(Number(gb) * GIGABYTE)),
    },
  };
}
