import { isListed, type Manifest } from '#libs/contracts';
import type { SellerView, ShopView } from '#libs/domain/directory';
import type { LinkPreview } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';
import { type LanguageCode, SHOP_WORDINGS, WORDINGS } from '#libs/web/wording';

function inMode({ livemode }: { livemode: boolean }, text: string, language: LanguageCode): string {
  return livemode ? text : `${WORDINGS[language].testMode} · ${text}`;
}

/** It names no price, since chat apps keep a preview for long after a price has changed. */
export function servicePreview(
  service: Manifest,
  seller: SellerView,
  site: Site,
  language: LanguageCode,
): LinkPreview {
  const description = service.description.trim() || WORDINGS[language].soldBy(seller.name);
  return {
    title: service.name,
    description: inMode(service, description, language),
    siteName: seller.name,
    url: site.paymentLink(service.serviceId),
    coverUrl: site.coverUrl(service),
    logoUrl: seller.logo_url,
    isIndexable: service.livemode && isListed(service),
  };
}

export function shopPreview(shop: ShopView, url: string, language: LanguageCode): LinkPreview {
  const { name, logo_url } = shop.seller;
  return {
    title: name,
    description: inMode(shop, shop.description ?? SHOP_WORDINGS[language].about(name), language),
    siteName: name,
    url,
    coverUrl: logo_url ? undefined : shop.data.find(({ cover_url }) => cover_url)?.cover_url,
    logoUrl: logo_url,
    isIndexable: shop.livemode && shop.data.length > 0,
  };
}
