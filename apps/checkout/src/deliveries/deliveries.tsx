import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import {
  type Checkout,
  confirmDelivery,
  getAccess,
  listDeliveries,
  type Ticket,
} from '../gateway/api.js';
import { useStirOnChange } from '../gateway/pace.js';
import { deliveriesQuery } from '../gateway/queries.js';
import { Outcome, Problem, problemText } from '../parts/outcome.js';
import { useLanguage } from '../parts/language.js';
import { DeliveryCard } from './delivery-card.js';
import { progressOf, type Source } from './goods.js';

export function Deliveries(props: {
  ticket: Ticket;
  checkout: Checkout;
  isRefunded: boolean;
}): ReactNode {
  const { ticket, checkout, isRefunded } = props;
  const { words } = useLanguage();
  const { data: deliveries, error } = useQuery(deliveriesQuery(ticket));
  useStirOnChange(deliveries?.map(progressOf).join() ?? '');
  const source = usePayerSource(ticket);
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

function usePayerSource(ticket: Ticket): Source {
  const client = useQueryClient();
  return {
    access: async (id) => {
      const { access_url, expires_at, items, encryption } = await getAccess(ticket, id);
      return { url: access_url, expiresAt: expires_at, items, encryption };
    },
    reread: async (id) => {
      const latest = await listDeliveries(ticket);
      client.setQueryData(deliveriesQuery(ticket).queryKey, latest);
      return latest.find((delivery) => delivery.id === id);
    },
    confirm: (id) => confirmDelivery(ticket, id),
  };
}
