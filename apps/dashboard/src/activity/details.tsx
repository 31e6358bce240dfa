import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ROLE_NAMES } from '../team/wording.js';
import { channelName, moneyText, numberText, sizeText } from '../ui/formats.js';
import { textOf } from '../ui/language.js';
import { WORDS } from './wording.js';

type View = Schemas['ActivityDetailsView'];

function termLines({ overrides }: View): string[] {
  if (!overrides) return [];
  const { fee_percent, deliveries_per_minute, storage_bytes } = overrides;
  const lines = [
    fee_percent !== undefined && WORDS.fee(fee_percent),
    deliveries_per_minute !== undefined && WORDS.perMinute(numberText(deliveries_per_minute)),
    storage_bytes !== undefined && WORDS.quota(sizeText(storage_bytes)),
  ].filter((line) => line !== false);
  return lines.length > 0 ? lines : [WORDS.defaultTerms];
}

export function Details({ of }: { of: View }): ReactNode {
  const {
    amount,
    channel,
    count,
    funds_held_by,
    permissions,
    previous_role,
    reason,
    refund_id,
    role,
  } = of;
  const grantsAll = permissions?.includes('*');
  const lines = [
    amount && moneyText(amount),
    channel && channel !== 'none' && channelName(channel),
    count !== undefined && WORDS.count(numberText(count)),
    funds_held_by && textOf(WORDS.heldBy, funds_held_by),
    ...termLines(of),
    [previous_role, role].flatMap((one) => (one ? [textOf(ROLE_NAMES, one)] : [])).join(' → '),
    reason,
    grantsAll && WORDS.allPermissions,
  ];
  const code = grantsAll ? undefined : (permissions?.join(' ') ?? refund_id);
  return (
    <>
      {lines.filter(Boolean).map((line, at) => (
        <small key={at} className="line">
          <bdi>{line}</bdi>
        </small>
      ))}
      {code && <code className="line soft">{code}</code>}
    </>
  );
}
