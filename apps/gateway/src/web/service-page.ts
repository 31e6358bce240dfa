import type { FastifyReply } from 'fastify';
import type { Manifest } from '#libs/contracts';
import type { MerchantDirectory, SellerView, ServiceDirectory } from '#libs/domain/directory';
import { type Fallback, languageOf, sendBuyerPage } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';
import { servicePreview } from './previews.js';

export interface Directories {
  services: ServiceDirectory;
  merchants: MerchantDirectory;
}

export interface Sold {
  service: Manifest;
  seller: SellerView;
}

/** A service and who sells it, unless it has never been public. */
export async function findSold(
  { services, merchants }: Directories,
  serviceId: string,
): Promise<Sold | undefined> {
  try {
    const service = await services.findAny(serviceId);
    if (!service || service.status === 'draft') return undefined;
    return { service, seller: await merchants.sellerOf(service) };
  } catch {
    // The page waits out an outage of storage, so it is sent even then.
    return undefined;
  }
}

/** The checkout app, with a page that names the seller to a browser without scripts. */
export function sendSellerPage(reply: FastifyReply, sold?: Sold): FastifyReply {
  return sendBuyerPage(reply, { fallback: fallbackOf(sold) });
}

export function sendPaymentLinkPage(reply: FastifyReply, site: Site, sold?: Sold): FastifyReply {
  if (!sold || sold.service.status === 'deleted' || sold.service.takedown)
    return sendSellerPage(reply, sold);
  const { service, seller } = sold;
  return sendBuyerPage(reply, {
    fallback: fallbackOf(sold),
    title: `${service.name} · ${seller.name}`,
    preview: servicePreview(service, seller, site, languageOf(reply.request)),
  });
}

function fallbackOf(sold?: Sold): Fallback {
  return () => ({ shop: sold && { seller: sold.seller, service_id: sold.service.serviceId } });
}
