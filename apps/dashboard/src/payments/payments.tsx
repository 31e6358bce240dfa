import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNEL_NAMES } from '#libs/web';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, channelName, IdLink, Money, Time } from '../ui/values.js';

type Payment = Schemas['PaymentView'];

const STATUSES = inWords(['pending', 'succeeded', 'failed', 'expired', 'cancelled']);

export function statusOf({ status, amount, amount_refunded }: Payment): string {
  if (amount_refunded === 0) return status;
  return amount_refunded === amount.value ? 'refunded' : 'partly_refunded';
}

export function PaymentTable({
  query,
  isGlance,
}: {
  query?: Query;
  isGlance?: boolean;
}): ReactNode {
  const isFiltered = Object.values(query ?? {}).some(Boolean);
  return (
    <PagedTable<Payment>
      path="/payment-intents"
      query={query}
      limit={isGlance ? 6 : 20}
      isGlance={isGlance}
      everyMs={LIVE_MS}
      empty={
        <Empty title={isFiltered ? 'No transaction matches' : 'No transactions yet'}>
          New ones show here as they happen.
        </Empty>
      }
      columns={{
        Payment: ({ id }) => <IdLink section="payments" id={id} />,
        Amount: ({ amount }) => <Money of={amount} />,
        Status: (payment) => <Badge status={statusOf(payment)} />,
        Channel: ({ channel }) => channelName(channel),
        Description: ({ description }) => description,
        Created: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}

export function Payments(): ReactNode {
  const [status, statusFilter] = useFilter('status', 'Any status', STATUSES);
  const [channel, channelFilter] = useFilter('channel', 'Any channel', CHANNEL_NAMES);
  return (
    <Page title="Transactions" actions={[statusFilter, channelFilter]}>
      <Card>
        <PaymentTable query={{ status, channel }} />
      </Card>
    </Page>
  );
}
