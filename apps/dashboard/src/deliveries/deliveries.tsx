import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { inWords, useFilter } from '../ui/fields.js';
import { listText } from '../ui/formats.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, IdLink, Time } from '../ui/values.js';
import { KINDS } from './value-wording.js';
import { WORDS } from './wording.js';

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

export function goodsName({ goods, items }: Delivery): string {
  return items ? listText(items.map(({ name }) => name)) : (goods.filename ?? goods.type);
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
      {keysMissing(delivery) > 0 && <span className="badge bad">{WORDS.keysMissing}</span>}
      {delivery.download?.awaiting_repair && <span className="badge bad">{WORDS.fileDamaged}</span>}
    </>
  );
}

export function NoDeliveries(): ReactNode {
  return <Empty title={WORDS.none}>{WORDS.noneHint}</Empty>;
}

export function DeliveryTable({ query }: { query: Query }): ReactNode {
  return (
    <PagedTable<Delivery>
      path="/deliveries"
      query={query}
      everyMs={LIVE_MS}
      empty={<NoDeliveries />}
      columns={{
        [TERMS.delivery]: ({ id }) => <IdLink section="deliveries" id={id} />,
        [TERMS.goods]: goodsName,
        [TERMS.status]: (delivery) => <StatusBadge delivery={delivery} />,
        [WORDS.kind]: ({ type }) => KINDS[type],
        [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}

export function Deliveries(): ReactNode {
  const [status, filter] = useFilter('status', TERMS.anyStatus, STATUSES);
  return (
    <Page title={WORDS.title} actions={filter}>
      <Card>
        <DeliveryTable query={{ status }} />
      </Card>
    </Page>
  );
}
