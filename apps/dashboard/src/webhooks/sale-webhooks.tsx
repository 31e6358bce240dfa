import type { ReactNode } from 'react';
import { Card } from '../ui/page.js';
import { Empty, Notice } from '../ui/states.js';
import { WebhookLog } from './webhook-log.js';

/** The most that the log's filter takes. */
const MAX_IDS = 100;

/** A card of the webhooks about a payment, its deliveries and its refunds. Give the payment first. */
export function SaleWebhooks({ ids }: { ids: string[] }): ReactNode {
  const empty = <Empty title="No webhooks about this sale" />;
  return (
    <Card title="Webhooks">
      {ids.length > MAX_IDS && (
        <Notice>This sale has so many deliveries and refunds that some are left out here.</Notice>
      )}
      {ids.length === 0 ? (
        empty
      ) : (
        <WebhookLog query={{ object_id: ids.slice(0, MAX_IDS).join(',') }} empty={empty} />
      )}
    </Card>
  );
}
