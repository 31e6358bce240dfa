import {
  emailCollectionOf,
  type Manifest,
  reissuesOf,
  revisionOf,
  sealedAs,
} from '#libs/contracts';
import type { Blocks } from '#libs/domain/fulfillment';
import { presentTakedown } from '#libs/domain/goods';
import type { Scope } from '#libs/kernel';
import { presentTimestamps } from '#libs/runtime/http';
import type { Keyring } from '#libs/runtime/secrets';
import type { Site } from '#libs/runtime/settings';
import {
  AUTO,
  NO_ENDPOINT,
  type PublicServiceView,
  type SaveServiceRequest,
  type ServiceView,
} from './manifest.dto.js';
import type { Payability } from './payability.js';
import { presentPricing, pricingFrom } from './pricing.mapper.js';
import type { Changes } from './terms.js';

export async function changesFrom(
  request: SaveServiceRequest,
  owner: Scope,
  keyring: Keyring,
  blocks: Blocks,
): Promise<Changes> {
  const { pricing, endpoint, fulfillment } = request;
  return {
    expectedRevision: request.expected_revision,
    name: request.name?.trim(),
    description: request.description,
    methods: request.payment_methods,
    ...(pricing && (await pricingFrom(pricing, owner, blocks))),
    acceptedChannels: request.accepted_channels,
    qrMode: request.qr_mode,
    settlementCurrency: request.settlement_currency,
    sealedEndpoint:
      endpoint === NO_ENDPOINT
        ? ''
        : endpoint && keyring.seal(endpoint, sealedAs('call-url', owner)),
    tags: request.tags,
    collectEmail: request.collect_email,
    reissues: request.reissues,
    maxQuantity: request.max_quantity === AUTO ? null : request.max_quantity,
    listed: request.listed,
    coverId: request.cover_id,
    fulfillment: fulfillment && (await blocks.accept(owner, fulfillment, 'fulfillment')),
  };
}

export function presentPublicly(manifest: Manifest, site: Site): PublicServiceView {
  const enabled = (method: string): boolean => manifest.paymentMethods.includes(method);
  const entryUrl = `${site.url}/v1/discovery/services/${manifest.serviceId}`;
  return {
    id: manifest.serviceId,
    status: manifest.status,
    name: manifest.name,
    description: manifest.description,
    cover_url: site.coverUrl(manifest),
    payment_methods: {
      one_time: enabled('one_time'),
      cumulative: enabled('cumulative'),
      subscription: enabled('subscription'),
    },
    pricing: presentPricing(manifest),
    accepted_channels: manifest.acceptedChannels,
    qr_mode: manifest.qrMode,
    qr_code: manifest.qrMode === 'static' ? entryUrl : undefined,
    payment_link: site.paymentLink(manifest.serviceId),
    tags: manifest.tags,
    ...presentTimestamps(manifest),
  };
}

export function presentManifest(
  manifest: Manifest,
  site: Site,
  keyring: Keyring,
  blocks: Blocks,
): Omit<ServiceView, keyof Payability> {
  return Object.assign(presentPublicly(manifest, site), {
    revision: revisionOf(manifest),
    takedown: presentTakedown(manifest.takedown),
    settlement_currency: manifest.settlementCurrency,
    endpoint: manifest.sealedEndpoint
      ? keyring.open(manifest.sealedEndpoint, sealedAs('call-url', manifest))
      : NO_ENDPOINT,
    collect_email: emailCollectionOf(manifest),
    reissues: reissuesOf(manifest),
    pricing: presentPricing(manifest, blocks),
    max_quantity: manifest.maxQuantity ?? AUTO,
    listed: manifest.listed ?? true,
    cover_id: manifest.coverId || undefined,
    fulfillment: manifest.fulfillment && blocks.present(manifest, manifest.fulfillment),
  });
}
