import { useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { ROOT } from '#libs/web';
import { errorPageMessage } from '#libs/web/wording';
import { type DeliveryLink, getLinkStatus, linkOf, type LinkStatus } from '../gateway/api.js';
import { useActivityOnChange } from '../gateway/poll-interval.js';
import { linkStatusQuery } from '../gateway/queries.js';
import { useLanguage } from '../ui/language.js';
import { NoticePage } from '../ui/notice-page.js';
import { Fact } from '../ui/outcome.js';
import { Loading, Page, Summary } from '../ui/page.js';
import { DeliveryCard } from './delivery-card.js';
import { progressOf, type DeliverySource } from './goods.js';
import { PurchaseLink } from './new-link.js';

/** A delivery's `page_url`, and what a browser gets in place of a refused download. */
export function DeliveryPage({ deliveryId }: { deliveryId: string }): ReactNode {
  const { words } = useLanguage();
  const link = linkOf(deliveryId, location.href);
  const { data, error, failureCount, failureReason } = useQuery(linkStatusQuery(link));
  useEffect(() => {
    // Reloading the file's own address would spend the link unasked.
    history.replaceState(null, '', `${ROOT}/v1/access/${link.deliveryId}/page${location.search}`);
  }, [link.deliveryId]);
  if (error) {
    const sale = { shop: data, paymentId: data?.delivery.payment_intent_id };
    return <NoticePage message={errorPageMessage(error.code, words)} {...sale} />;
  }
  // The gateway answers, but cannot read the delivery. The query goes on trying.
  if (!data && failureReason && failureReason.status >= 500)
    return <NoticePage message={words.pageFailed} />;
  if (!data) return <Loading isCutOff={failureCount > 0} />;
  return <LinkedDelivery link={link} status={data} isCutOff={failureCount > 0} />;
}

function LinkedDelivery(props: {
  link: DeliveryLink;
  status: LinkStatus;
  isCutOff: boolean;
}): ReactNode {
  const { link, status, isCutOff } = props;
  const { delivery, merchant_name, service_name, expires_at, current_time } = status;
  const { items, encryption } = delivery;
  const { words } = useLanguage();
  const client = useQueryClient();
  useActivityOnChange(progressOf(delivery));
  const source: DeliverySource = {
    access: () => Promise.resolve({ url: location.href, expiresAt: expires_at, items, encryption }),
    reread: async () => {
      const latest = await getLinkStatus(link);
      client.setQueryData(linkStatusQuery(link).queryKey, latest);
      return latest.delivery;
    },
  };
  return (
    <Page
      title={`${service_name} · ${merchant_name}`}
      summary={
        <Summary merchant={merchant_name} livemode={delivery.livemode} name={service_name} />
      }
      shop={status}
      paymentId={delivery.payment_intent_id}
      isCutOff={isCutOff}
    >
      <section className="card">
        <DeliveryCard source={source} delivery={delivery} now={current_time} />
      </section>
      {status.promised_deliveries > 1 && (
        <section className="card">
          <p>{words.partOfPurchase(status.promised_deliveries)}</p>
          <PurchaseLink delivery={delivery} className="secondary" />
        </section>
      )}
      <section className="card">
        <dl className="facts">
          <Fact name={words.paymentId}>
            <code>{delivery.payment_intent_id}</code>
          </Fact>
        </dl>
        <p className="hint">{words.quoteToSeller}</p>
      </section>
    </Page>
  );
}
