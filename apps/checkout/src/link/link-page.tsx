import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { getLink, type Offer, type PaymentLink } from '../gateway/api.js';
import { sellerQuery } from '../purchases/api.js';
import { NoticePage } from '../ui/notice-page.js';
import { Loading, Page, Summary } from '../ui/page.js';
import { Outcome } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { BuyForm } from './buy-form.js';
import { RecentPurchases } from './recent-purchases.js';
import { useRetry } from './retry.js';

export function LinkPage({ serviceId }: { serviceId: string }): ReactNode {
  const { words } = useLanguage();
  const query = useQuery({ queryKey: ['link', serviceId], queryFn: () => getLink(serviceId) });
  // A service that is gone still has buyers.
  const seller = useQuery({ ...sellerQuery(serviceId), enabled: query.isError });
  const recent = <RecentPurchases serviceId={serviceId} />;
  if (query.error) {
    const shop = seller.data ?? query.data;
    if (!shop && seller.isPending) return <Loading isCutOff={seller.failureCount > 0} />;
    return (
      <NoticePage message={shop ? words.noLongerSold : words.linkNotFound} shop={shop}>
        {recent}
      </NoticePage>
    );
  }
  if (!query.data) return <Loading isCutOff={query.failureCount > 0} />;
  return <OfferPicker link={query.data}>{recent}</OfferPicker>;
}

function OfferPicker({ link, children }: { link: PaymentLink; children: ReactNode }): ReactNode {
  const { words } = useLanguage();
  const payable = link.offers.filter(({ channels }) => channels.length > 0);
  const retriedId = useRetry()?.priceId;
  const [seen, setSeen] = useState<Offer>();
  const wantedId = seen?.price_id ?? retriedId;
  const offer: Offer | undefined =
    payable.find(({ price_id }) => price_id === wantedId) ?? payable[0] ?? link.offers[0];
  if (offer && !seen) setSeen(offer);
  const obstacle =
    (link.pause_reason === 'goods_unavailable' && words.pausedForRepair) ||
    (link.status === 'paused' && words.paused) ||
    (link.status === 'sold_out' && words.soldOut) ||
    (!offer && words.nothingOnSale) ||
    (payable.length === 0 && words.noWallet);
  const summary = (
    <Summary
      merchant={link.merchant_name}
      livemode={link.livemode}
      name={link.name}
      amount={offer?.amount}
      interval={offer?.interval}
    >
      {link.description && <p className="description">{link.description}</p>}
    </Summary>
  );
  return (
    <Page title={`${link.name} · ${link.merchant_name}`} summary={summary} shop={link}>
      {children}
      <section className="card">
        {obstacle && <Outcome icon={link.status === 'paused' ? 'pause' : 'barred'} {...obstacle} />}
        {!obstacle && offer && (
          <BuyForm
            link={link}
            offers={payable}
            offer={offer}
            seen={seen ?? offer}
            onChoose={setSeen}
          />
        )}
      </section>
    </Page>
  );
}
