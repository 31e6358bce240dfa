import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ApiError } from '#libs/web';
import {
  type Checkout,
  confirmDelivery,
  type Delivery,
  getAccess,
  listDeliveries,
  type PaymentCredential,
  reissueDelivery,
} from '../gateway/api.js';
import { markActivity, useActivityOnChange } from '../gateway/poll-interval.js';
import { deliveriesQuery } from '../gateway/queries.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { DeliveryCard } from './delivery-card.js';
import { progressOf, type DeliverySource } from './goods.js';
import { Preparing } from './preparing.js';

/** Refusals of a reissue that the deliveries themselves explain, once they are read again. */
const OUTDATED = ['delivery_already_reissued', 'delivery_revoked', 'limit_reached'];

export function Deliveries(props: {
  credential: PaymentCredential;
  checkout: Checkout;
  isRefunded: boolean;
  /** One of many purchases on a page, which must not all keep asking. */
  isListed?: boolean;
}): ReactNode {
  const { credential, checkout, isRefunded, isListed } = props;
  const { payment, current_time: now } = checkout;
  const { words } = useLanguage();
  const { data, error, failureCount } = useQuery(deliveriesQuery(credential, isListed));
  useActivityOnChange(data?.map(progressOf).join() ?? '');
  const source = usePayerSource(credential);
  if (error) return <Problem>{problemText(error, words)}</Problem>;
  if (!data && failureCount === 0) return null;
  const deliveries = newestOfEach(data ?? []);
  if (deliveries.length === 0) {
    if (isRefunded) return null;
    return (
      <section className="card">
        {checkout.delivers ? (
          <Preparing since={payment.succeeded_at ?? now} now={now} />
        ) : (
          <Outcome isCompact icon="file" {...words.nonePromised} />
        )}
      </section>
    );
  }
  const bought = deliveries.filter(({ edition_id }) => !edition_id);
  // Whoever follows an edition's mail must not have to scroll past the older file.
  const editions = deliveries.filter(({ edition_id }) => edition_id).reverse();
  return [...editions, ...bought].map((delivery) => (
    <section key={delivery.id} className="card">
      {bought.length > 1 && !delivery.edition_id && (
        <p className="ordinal">{words.deliveryOf(bought.indexOf(delivery) + 1, bought.length)}</p>
      )}
      <DeliveryCard source={source} delivery={delivery} now={now} />
    </section>
  ));
}

/** A reissue takes the place of the delivery that it replaces. */
function newestOfEach(deliveries: Delivery[]): Delivery[] {
  const byId = new Map(deliveries.map((delivery) => [delivery.id, delivery]));
  const newest = (delivery: Delivery): Delivery => {
    const next = byId.get(delivery.reissued_as ?? '');
    return next ? newest(next) : delivery;
  };
  return [...new Set(deliveries.map(newest))];
}

function usePayerSource(credential: PaymentCredential): DeliverySource {
  const client = useQueryClient();
  const reread: DeliverySource['reread'] = async (id) => {
    const latest = await listDeliveries(credential);
    client.setQueryData(deliveriesQuery(credential).queryKey, latest);
    return latest.find((delivery) => delivery.id === id);
  };
  return {
    access: async (id) => {
      const { access_url, expires_at, items, encryption } = await getAccess(credential, id);
      return { url: access_url, expiresAt: expires_at, items, encryption };
    },
    reread,
    confirm: (id) => confirmDelivery(credential, id),
    reissue: async (id) => {
      markActivity();
      // A delivery has one successor, so a press after a lost reply, or in a stale tab, finds that one.
      await reissueDelivery(credential, id).catch((error: unknown) => {
        if (!(error instanceof ApiError && OUTDATED.includes(error.code))) throw error;
      });
      await reread(id);
    },
  };
}
