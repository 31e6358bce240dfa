import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, IdLink, Time } from '../ui/values.js';

type Delivery = Schemas['DeliveryView'];

const STATUSES = inWords([
  'pending',
  'preparing',
  'encrypting',
  'ready',
  'delivered',
  'confirmed',
  'expired',
  'revoked',
  'failed',
]);

export const DELIVERY_KINDS = {
  signed_url: 'Link',
  encrypted_payload: 'Encrypted link',
  callback: 'Callback',
  dynamic: 'Licence keys',
};

export function goodsName({ goods, items }: Delivery): string {
  return items?.map(({ name }) => name).join(', ') ?? goods.filename ?? goods.type;
}

export function isOver({ status, reissued_as }: Delivery): boolean {
  return status === 'revoked' || status === 'expired' || reissued_as !== undefined;
}

/** How many the buyer is still owed. */
export function keysMissing(delivery: Delivery): number {
  const items = isOver(delivery) ? [] : (delivery.items ?? []);
  return items.reduce((total, { shortfall = 0 }) => total + shortfall, 0);
}

/** With what waits for the merchant, which the status alone does not show. */
export function StatusBadge({ delivery }: { delivery: Delivery }): ReactNode {
  return (
    <>
      {delivery.expiry_reason !== 'reissued' && <Badge status={delivery.status} />}
      {delivery.reissued_as && <Badge status="replaced" />}
      {keysMissing(delivery) > 0 && <span className="badge bad">Keys missing</span>}
      {delivery.download?.awaiting_repair && <span className="badge bad">File damaged</span>}
    </>
  );
}

export function NoDeliveries(): ReactNode {
  return (
    <Empty title="No deliveries">
      A service with goods makes one for each payment. Otherwise your server does, through the API.
    </Empty>
  );
}

export function DeliveryTable({ query }: { query: Query }): ReactNode {
  return (
    <PagedTable<Delivery>
      path="/deliveries"
      query={query}
      everyMs={LIVE_MS}
      empty={<NoDeliveries />}
      columns={{
        Delivery: ({ id }) => <IdLink section="deliveries" id={id} />,
        Goods: goodsName,
        Status: (delivery) => <StatusBadge delivery={delivery} />,
        Kind: ({ type }) => DELIVERY_KINDS[type],
        Created: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}

export function Deliveries(): ReactNode {
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  return (
    <Page title="Deliveries" actions={filter}>
      <Card>
        <DeliveryTable query={{ status }} />
      </Card>
    </Page>
  );
}
