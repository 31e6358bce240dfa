import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Message } from '#libs/web/wording';
import { RecentPurchases } from '../link/recent-purchases.js';
import { useLanguage } from '../ui/language.js';
import { Outcome } from '../ui/outcome.js';
import { Loading, Page, Summary } from '../ui/page.js';
import { sellerQuery } from './api.js';
import { FindForm } from './find-form.js';

/** `notice` says why a buyer who opened a mailed link is here. */
export function FindPage({
  serviceId,
  notice,
}: {
  serviceId: string;
  notice?: Message;
}): ReactNode {
  const { words } = useLanguage();
  const { data: shop, error, failureCount } = useQuery(sellerQuery(serviceId));
  if (error) return <UnknownSellerPage />;
  if (!shop) return <Loading isCutOff={failureCount > 0} />;
  const { seller, livemode, sends_mail } = shop;
  return (
    <Page
      title={`${words.findPurchases} · ${seller.name}`}
      summary={<Summary merchant={seller.name} livemode={livemode} name={words.findPurchases} />}
      shop={shop}
      offersFind={false}
    >
      {notice && (
        <section className="card">
          <Outcome isCompact icon="question" {...notice} />
        </section>
      )}
      <section className="card">
        {sends_mail ? <FindForm shop={shop} /> : <Outcome icon="mail" {...words.sendsNoMail} />}
      </section>
      <RecentPurchases serviceId={serviceId} />
    </Page>
  );
}

/** No mail can be asked for without a seller, but this browser may remember the purchase. */
export function UnknownSellerPage({ notice }: { notice?: Message }): ReactNode {
  const { words } = useLanguage();
  return (
    <Page title={words.findPurchases} offersFind={false}>
      {notice && (
        <section className="card">
          <Outcome icon="question" level="h1" {...notice} />
        </section>
      )}
      <section className="card">
        <Outcome
          icon="mail"
          level={notice ? 'h2' : 'h1'}
          isCompact={notice !== undefined}
          {...words.whichSeller}
        />
      </section>
      <RecentPurchases />
    </Page>
  );
}
