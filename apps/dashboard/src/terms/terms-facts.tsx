import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { numberText, sizeText } from '../ui/formats.js';
import { Facts } from '../ui/page.js';
import { WORDS } from './wording.js';

type Merchant = Schemas['MerchantView'];
export type Overridable = Merchant['overrides'][number];

export function termTexts({ fee_percent, limits }: Merchant): Record<Overridable, string> {
  return {
    fee_percent: `${numberText(fee_percent, { maximumFractionDigits: 4 })}%`,
    'limits.deliveries_per_minute': numberText(limits.deliveries_per_minute),
    'limits.storage_bytes':
      limits.storage_bytes === null ? WORDS.noLimit : sizeText(limits.storage_bytes),
  };
}

export function TermsFacts({
  of,
  marksDefaults,
}: {
  of: Merchant;
  marksDefaults?: boolean;
}): ReactNode {
  const texts = termTexts(of);
  const text = (term: Overridable): string =>
    marksDefaults && !of.overrides.includes(term) ? WORDS.byDefault(texts[term]) : texts[term];
  return (
    <Facts
      of={{
        [WORDS.fee]: text('fee_percent'),
        [WORDS.holder]: WORDS.holders[of.funds_held_by],
        [WORDS.deliveries]: text('limits.deliveries_per_minute'),
        [WORDS.quota]: text('limits.storage_bytes'),
      }}
    />
  );
}
