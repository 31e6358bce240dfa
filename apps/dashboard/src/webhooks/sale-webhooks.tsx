import type { ReactNode } from 'react';
import { Card } from '../ui/page.js';
import { Empty, Notice } from '../ui/states.js';
import { WebhookLog } from './webhook-log.js';
import { WORDS } from './wording.js';

/** The most that the log's filter takes. */
const MAX_IDS = 100;

/** A card of the webhooks about a payment, its deliveries and its refunds. Give the payment first. */
export function SaleWebhooks({ ids }: { ids: string[] }): ReactNode {
  const empty = <Empty title={WORDS.noneOfSale} />;
  return (
    <Card title={WORDS.title}>
      {ids.length > MAX_IDS && <Notice>{WORDS.someLeftOut}</Notice>}
      {ids.length === 0 ? (
        empty
      ) : (
        <WebhookLog query={{ object_id: ids.slice(0, MAX_IDS).join(',') }} empty={empty} />
      )}
    </Card>
  );
}
