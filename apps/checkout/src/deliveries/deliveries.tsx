import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ApiError } from '#libs/web';
import {
  type Checkout,
  type Delivery,
  confirmDelivery,
  getAccess,
  isUndone,
  listDeliveries,
  type PaymentCredential,
  reissueDelivery,
} from '../gateway/api.js';
import { markActivity, useActivityOnChange } from '../gateway/poll-interval.js';
import { deliveriesQuery } from '../gateway/queries.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { DeliveryCard } from './delivery-card.js';
import { KnownKeyProvider } from './encrypted/known-key.js';
import { canShowAgain, nameOf, progressOf, type DeliverySource } from './goods.js';
import { editionsOf, partsOf } from './parts.js';
import { Preparing } from './preparing.js';

/** Refusals of a reissue that the deliveries themselves explain, once they are read again. */
const OUTDATED = ['delivery_already_reissued', 'delivery_revoked', 'limit_reached'];

export function Deliveries(props: {
  credential: PaymentCredential;
  checkout: Checkout;
  /** One of many purchases on a page, which must not all keep asking. */
  isListed?: boolean;
}): ReactNode {
  const { credential, checkout, isListed } = props;
  const { payment, current_time: now } = checkout;
  const { words } = useLanguage();
  // After a refund, what has not been made never will be.
  const isRefunded = isUndone(payment);
  const promised = checkout.promised_deliveries;
  const listed = isListed ? { promised: isRefunded ? 0 : promised } : undefined;
  const { data, error, failureCount } = useQuery(deliveriesQuery(credential, listed));
  useActivityOnChange(data?.map(progressOf).join() ?? '');
  const source = { ...usePayerSource(credential, data), isTakenBack: payment.taken_back };
  if (error) return <Problem>{problemText(error, words)}</Problem>;
  const isLoading = !data && failureCount === 0;
  const parts = partsOf(data ?? [], promised).filter(({ delivery }) => delivery || !isRefunded);
  const editions = editionsOf(data ?? []);
  if (parts.length + editions.length === 0) {
    if (isLoading || isRefunded) return null;
    return (
      <section className="card">
        <Outcome isCompact icon="file" {...words.nonePromised} />
      </section>
    );
  }
  const awaited = isLoading ? (
    <Outcome isCompact icon="spinner" title={words.loading} />
  ) : (
    <Preparing since={payment.succeeded_at ?? now} now={now} />
  );
  // Whoever follows an edition's mail must not have to scroll past the older file.
  return (
    <KnownKeyProvider>
      {editions.map((delivery) => (
        <section key={delivery.id} className="card">
          <DeliveryCard source={source} delivery={delivery} now={now} />
        </section>
      ))}
      {parts.map(({ key, delivery }, at) => (
        <section key={key} className="card" aria-label={delivery && nameOf(delivery)}>
          {parts.length > 1 && <p className="ordinal">{words.deliveryOf(at + 1, parts.length)}</p>}
          {delivery ? (
            <DeliveryCard key={delivery.id} source={source} delivery={delivery} now={now} />
          ) : (
            awaited
          )}
        </section>
      ))}
    </KnownKeyProvider>
  );
}

function usePayerSource(
  credential: PaymentCredential,
  deliveries: Delivery[] = [],
): DeliverySource {
  const client = useQueryClient();
  const reread: DeliverySource['reread'] = async (id) => {
    const latest = await listDeliveries(credential);
    client.setQueryData(deliveriesQuery(credential).queryKey, latest);
    return latest.find((delivery) => delivery.id === id);
  };
  // A delivery has one successor, so a press after a lost reply, or in a stale tab, finds that one.
  const reissueOnce = (id: string): Promise<unknown> =>
    reissueDelivery(credential, id).catch((error: unknown) => {
      if (!(error instanceof ApiError && OUTDATED.includes(error.code))) throw error;
    });
  return {
    access: async (id) => {
      const { access_url, expires_at, items, encryption } = await getAccess(credential, id);
      return { url: access_url, expiresAt: expires_at, items, encryption };
    },
    reread,
    confirm: (id) => confirmDelivery(credential, id),
    reissue: async (id) => {
      markActivity();
      // One tap brings back all the keys and licences of a bundle.
      const hidden = deliveries.filter(canShowAgain).map((delivery) => delivery.id);
      await Promise.all((hidden.includes(id) ? hidden : [id]).map(reissueOnce));
      await reread(id);
    },
  };
}
