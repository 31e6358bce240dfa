import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useCaller } from '../api/hooks.js';
import { moneyText } from '../ui/formats.js';
import { LOCALE } from '../ui/language.js';
import { WORDS } from './wording.js';

export type Statement = Schemas['StatementView'];
export type Figures = Schemas['CurrencyStatementView'];

export function monthText(month: string): string {
  return new Date(month).toLocaleDateString(LOCALE, {
    year: 'numeric',
    month: 'long',
    timeZone: 'UTC',
  });
}

export function StatusBadge({ of: { status } }: { of: Statement }): ReactNode {
  return (
    <span className={`badge ${status === 'final' ? 'good' : 'busy'}`}>
      {WORDS.statuses[status]}
    </span>
  );
}

/** Who owes whom, as the reader would say it, rounded to what a transfer can carry. */
export function Due({ of: { net, currency } }: { of: Figures }): ReactNode {
  const reader = useCaller().mode ? 'merchant' : 'operator';
  const value = Math.round(net.value);
  if (net.owed_by === 'nobody' || value === 0) return WORDS.nothing;
  return WORDS.owed[reader][net.owed_by](moneyText({ value, currency }));
}
