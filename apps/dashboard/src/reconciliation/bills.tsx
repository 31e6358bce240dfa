import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { LIVE_MS } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, channelName, Money } from '../ui/values.js';
import { AddBill, type Bill, BILLS } from './add-bill.js';
import { WORDS } from './wording.js';

export function Bills(): ReactNode {
  return (
    <Card title={WORDS.bills} actions={<AddBill />}>
      <PagedTable<Bill>
        path={BILLS}
        everyMs={5 * LIVE_MS}
        empty={<Empty title={WORDS.noBills}>{WORDS.noBillsHint}</Empty>}
        columns={{
          [WORDS.day]: ({ id, date }) => <Link href={`${BILLS}/${id}`}>{date}</Link>,
          [TERMS.channel]: ({ channel }) => channelName(channel),
          [TERMS.status]: ({ status }) => <Badge status={status} />,
          [WORDS.payments]: ({ totals, currency }) =>
            totals && <Money of={{ value: totals.payments.amount, currency }} />,
          [WORDS.channelFees]: ({ totals, currency }) =>
            totals && <Money of={{ value: totals.fees, currency }} />,
          [WORDS.discrepancies]: ({ discrepancies }) => discrepancies?.total,
        }}
      />
    </Card>
  );
}
