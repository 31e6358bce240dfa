import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { moneyText } from '../ui/formats.js';
import { Facts } from '../ui/page.js';
import { Time } from '../ui/values.js';
import { WORDS } from './wording.js';

export function BillTotals({
  bill: { account, totals, matched, currency, timezone, imported_at, source, fetch },
}: {
  bill: Schemas['BillView'];
}): ReactNode {
  const sum = (total?: Schemas['BillTotalView']): string | undefined =>
    total && WORDS.countFor(total.count, moneyText({ value: total.amount, currency }));
  return (
    <Facts
      of={{
        [WORDS.account]: account,
        [WORDS.payments]: sum(totals?.payments),
        [WORDS.matched]: sum(matched?.payments),
        [WORDS.refunds]: sum(totals?.refunds),
        [WORDS.channelFees]: totals && moneyText({ value: totals.fees, currency }),
        [WORDS.dayIn]: timezone,
        [source === 'fetch' ? WORDS.fetched : WORDS.uploaded]: imported_at && (
          <Time at={imported_at} />
        ),
        [WORDS.nextTry]: fetch?.next_attempt_at && <Time at={fetch.next_attempt_at} />,
      }}
    />
  );
}
