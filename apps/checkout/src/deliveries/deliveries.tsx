import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import {
  type Checkout,
  confirmDelivery,
  getAccess,
  listDeliveries,
  type PaymentCredential,
} from '../gateway/api.js';
import { useActivityOnChange } from '../gateway/poll-interval.js';
import { deliveriesQuery } from '../gateway/queries.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { DeliveryCard } from './delivery-card.js';
import { progressOf, type DeliverySource } from './goods.js';

export function Deliveries(props: {
  credential: PaymentCredential;
  checkout: Checkout;
  isRefunded: boolean;
}): ReactNode {
  const { credential, checkout, isRefunded } = props;
  const { words } = useLanguage();
  const { data: deliveries, error } = useQuery(deliveriesQuery(credential));
  useActivityOnChange(deliveries?.map(progressOf).join() ?? '');
  const source = usePayerSource(credential);
  if (error) return <Problem>{problemText(error, words)}</Problem>;
  if (!deliveries) return null;
  if (deliveries.length === 0) {
    if (isRefunded) return null;
    return (
      <section className="card">
        {checkout.delivers ? (
          <Outcome isCompact icon="spinner" {...words.preparing} />
        ) : (
          <Outcome isCompact icon="file" {...words.nonePromised} />
        )}
      </section>
    );
  }
  return deliveries.map((delivery, at) => (
    <section key={delivery.id} className="card">
      {deliveries.length > 1 && (
        <p className="ordinal">{words.deliveryOf(at + 1, deliveries.length)}</p>
      )}
      <DeliveryCard source={source} delivery={delivery} now={checkout.current_time} />
    </section>
  ));
}

function usePayerSource(credential: PaymentCredential): DeliverySource {
  const client = useQueryClient();
  return {
    access: async (id) => {
      const { access_url, expires_at, items, encryption } = await getAccess(credential, id);
      return { url: access_url, expiresAt: expires_at, items, encryption };
    },
    reread: async (id) => {
      const latest = await listDeliveries(credential);
      client.setQueryData(deliveriesQuery(credential).queryKey, latest);
      return latest.find((delivery) => delivery.id === id);
    },
    confirm: (id) => confirmDelivery(credential, id),
  };
}
