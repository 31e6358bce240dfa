import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { formatMoney } from '#libs/web';
import { Facts } from '../ui/page.js';
import { Time } from '../ui/values.js';

export function BillTotals({
  bill: { account, totals, matched, currency, timezone, imported_at, source, fetch },
}: {
  bill: Schemas['BillView'];
}): ReactNode {
  const sum = (total?: Schemas['BillTotalView']): string | undefined =>
    total &&
    `${total.count.toLocaleString()}, for ${formatMoney({ value: total.amount, currency })}`;
  return (
    <Facts
      of={{
        Account: account,
        Payments: sum(totals?.payments),
        'Of those, matched': sum(matched?.payments),
        Refunds: sum(totals?.refunds),
        "Channel's fees": totals && formatMoney({ value: totals.fees, currency }),
        'Day in': timezone,
        [source === 'fetch' ? 'Fetched' : 'Uploaded']: imported_at && <Time at={imported_at} />,
        'Next try': fetch?.next_attempt_at && <Time at={fetch.next_attempt_at} />,
      }}
    />
  );
}
