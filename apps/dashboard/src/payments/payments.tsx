import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNEL_NAMES } from '#libs/web';
import type { Query } from '../api/client.js';
import { type List, LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Button } from '../ui/button.js';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty, OtherModeButton } from '../ui/states.js';
import type { Status } from '../ui/statuses.js';
import { PagedTable } from '../ui/table.js';
import { Badge, channelName, IdLink, Money, Time } from '../ui/values.js';

type Payment = Schemas['PaymentView'];

const STATUSES = inWords(['pending', 'succeeded', 'failed', 'expired', 'cancelled', 'refunded']);

export function statusOf({ status, amount, amount_refunded }: Payment): Status {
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
  const { mode } = useAccount();
  const isFiltered = Object.values(query ?? {}).some(Boolean);
  return (
    <PagedTable<Payment>
      path="/payment-intents"
      query={query}
      limit={isGlance ? 6 : 20}
      isGlance={isGlance}
      everyMs={LIVE_MS}
      empty={
        <Empty
          title={isFiltered ? 'No transaction matches' : 'No transactions yet'}
          action={query?.q && <OtherModeButton />}
        >
          {query?.q
            ? `The search takes a whole e-mail address, id or metadata value, and looks only in ${mode} mode.`
            : 'New ones show here as they happen.'}
        </Empty>
      }
      columns={{
        Payment: ({ id }) => <IdLink section="payments" id={id} />,
        Amount: ({ amount }) => <Money of={amount} />,
        Status: (payment) => <Badge status={statusOf(payment)} />,
        Buyer: ({ payer }) => payer?.email ?? payer?.human_id ?? payer?.agent_id,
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
  const services = useRead<List<Schemas['ServiceView']>>('/services', { limit: 100 }).data?.data;
  const names = Object.fromEntries(services?.map(({ id, name }) => [id, name]) ?? []);
  const [service_id, serviceFilter] = useFilter('service', 'Any service', names);
  const [q, setQ] = useParam('q');
  return (
    <Page title="Transactions" actions={[statusFilter, channelFilter, serviceFilter]}>
      <Card
        title={q ? `Matches for “${q}”` : undefined}
        actions={<Button onClick={() => setQ('')}>Show all</Button>}
      >
        <PaymentTable query={{ q, status, channel, service_id }} />
      </Card>
    </Page>
  );
}
