import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useRead } from '../api/hooks.js';
import { Badge, IdLink } from '../ui/values.js';
import { WORDS } from './wording.js';

type Delivery = Schemas['DeliveryView'];

/** The pool that a delivery's keys came from, or the licences that it shows. */
export function sourceFacts(delivery: Delivery): Record<string, ReactNode> {
  const { type, items: [item] = [] } = delivery;
  return {
    [WORDS.pool]: type === 'keys' && item && (
      <IdLink section="pools" id={String(item.product_id)} />
    ),
    [WORDS.licenses]: type === 'license' && <Licenses delivery={delivery} />,
  };
}

/** A renewal or a reissue shows a licence that another delivery made, so the key tells which. */
function Licenses({
  delivery: { payment_intent_id, items = [] },
}: {
  delivery: Delivery;
}): ReactNode {
  const { data } = useRead<List<Schemas['LicenseView']>>(
    '/licenses',
    { payment_intent_id, limit: 100 },
    5 * LIVE_MS,
  );
  const keys = items.flatMap(({ deliverables }) => deliverables);
  const shown = data?.data.filter(({ key_ending }) => keys.some((key) => key.endsWith(key_ending)));
  if (!shown?.length) return '–';
  return shown.map(({ id, status }) => (
    <span key={id} className="row">
      <IdLink section="licenses" id={id} /> <Badge status={status} />
    </span>
  ));
}
