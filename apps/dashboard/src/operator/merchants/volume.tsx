import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../../api/hooks.js';
import { numberText } from '../../ui/formats.js';
import { Money } from '../../ui/values.js';
import { WORDS } from './wording.js';

/** `among` has the ids of the whole page, so that its rows share one request. */
export function Volume({ of, among }: { of: string; among: string[] }): ReactNode {
  const { data, error } = useRead<Schemas['VolumesView']>('/admin/volumes', {
    merchant_ids: among.join(),
  });
  const volume = data?.volumes.find(({ merchant_id }) => merchant_id === of);
  if (!volume) return <span className="soft">{error ? WORDS.unknown : '…'}</span>;
  const { currencies, payment_count, complete } = volume;
  return (
    <span>
      {currencies.map(({ currency, settlement }) => (
        <span key={currency} className="line">
          <Money of={{ value: settlement, currency }} />
        </span>
      ))}
      <small className="line">{WORDS.sales(numberText(payment_count))}</small>
      {!complete && <small className="line">{WORDS.incomplete}</small>}
    </span>
  );
}
