import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { LIVE_MS } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, channelName, Money } from '../ui/values.js';
import { AddBill, type Bill, BILLS } from './add-bill.js';

export function Bills(): ReactNode {
  return (
    <Card title="Channel bills" actions={<AddBill />}>
      <PagedTable<Bill>
        path={BILLS}
        everyMs={5 * LIVE_MS}
        empty={
          <Empty title="No bills">
            If a connected channel serves a daily bill, it is fetched and matched against your
            payments.
          </Empty>
        }
        columns={{
          Day: ({ id, date }) => <Link href={`${BILLS}/${id}`}>{date}</Link>,
          Channel: ({ channel }) => channelName(channel),
          Status: ({ status }) => <Badge status={status} />,
          Payments: ({ totals, currency }) =>
            totals && <Money of={{ value: totals.payments.amount, currency }} />,
          "Channel's fees": ({ totals, currency }) =>
            totals && <Money of={{ value: totals.fees, currency }} />,
          Discrepancies: ({ discrepancies }) => discrepancies?.total,
        }}
      />
    </Card>
  );
}
