import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Shop } from '#libs/web/wording';
import { getLink, type Offer, type PaymentLink } from '../gateway/api.js';
import { sellerQuery } from '../purchases/api.js';
import { Icon } from '../ui/icon.js';
import { NoticePage } from '../ui/notice-page.js';
import { Loading, Page, Summary } from '../ui/page.js';
import { Outcome } from '../ui/outcome.js';
import { onThisOrigin } from '../ui/picture.js';
import { useLanguage } from '../ui/language.js';
import { BuyForm } from './buy-form.js';
import { RecentPurchases } from './recent-purchases.js';
import { useWanted } from './wanted.js';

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
        {shop && <ShopLink shop={shop} className="secondary" />}
        {recent}
      </NoticePage>
    );
  }
  if (!query.data) return <Loading isCutOff={query.failureCount > 0} />;
  return <OfferPicker link={query.data}>{recent}</OfferPicker>;
}

function OfferPicker({ link, children }: { link: PaymentLink; children: ReactNode }): ReactNode {
  const { words } = useLanguage();
  const wanted = useWanted();
  const withWallet = link.offers.filter(({ channels }) => channels.length > 0);
  // A coupon may make it free, which a seller with no wallet can give too.
  const payable = withWallet.length === 0 && wanted.coupon ? link.offers : withWallet;
  const find = (id?: string): Offer | undefined => payable.find(({ price_id }) => price_id === id);
  const [seen, setSeen] = useState<Offer>();
  const [isGone, setGone] = useState(wanted.priceId !== undefined && !find(wanted.priceId));
  const offer: Offer | undefined =
    find(seen?.price_id ?? wanted.priceId) ??
    payable.find(({ sold_out }) => !sold_out) ??
    payable[0] ??
    link.offers[0];
  if (offer && !seen) setSeen(offer);
  const obstacle =
    (link.seller.status !== 'active' && words.notSelling[link.seller.status]) ||
    (link.pause_reason === 'goods_unavailable' && words.pausedForRepair) ||
    (link.pause_reason === 'taken_down' && words.noLongerSold) ||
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
      coverUrl={link.cover_url}
      lead={link.seller.status === 'active' && <ShopLink shop={link} className="to-shop" />}
    >
      {link.description && <p className="description">{link.description}</p>}
    </Summary>
  );
  return (
    <Page title={`${link.name} · ${link.merchant_name}`} summary={summary} shop={link}>
      {children}
      <section className="card">
        {obstacle && <Outcome icon={link.status === 'paused' ? 'pause' : 'barred'} {...obstacle} />}
        {!obstacle && isGone && <p className="quote">{words.optionGone}</p>}
        {!obstacle && offer && (
          <BuyForm
            link={link}
            offers={payable}
            offer={offer}
            seen={seen ?? offer}
            onChoose={(chosen) => {
              setSeen(chosen);
              setGone(false);
            }}
          />
        )}
      </section>
    </Page>
  );
}

function ShopLink({ shop: { seller }, className }: { shop: Shop; className: string }): ReactNode {
  const { words } = useLanguage();
  if (!seller.shop_url) return null;
  return (
    <a className={className} href={onThisOrigin(seller.shop_url)}>
      <Icon name="previous" />
      {words.moreFrom(seller.name)}
    </a>
  );
}
