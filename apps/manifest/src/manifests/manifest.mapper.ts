import {
  emailCollectionOf,
  type Manifest,
  reissuesOf,
  revisionOf,
  sealedAs,
  withPriceIds,
} from '#libs/contracts';
import type { Fulfillments } from '#libs/domain/fulfillment';
import { Refusal, type Scope } from '#libs/kernel';
import { presentTimestamps } from '#libs/runtime/http';
import type { Keyring } from '#libs/runtime/secrets';
import type { Site } from '#libs/runtime/settings';
import {
  type FulfillmentBlock,
  NO_ENDPOINT,
  type PublicServiceView,
  type SaveServiceRequest,
  type ServiceView,
} from './manifest.dto.js';
import type { Payability } from './payability.js';
import type { Changes } from './terms.js';

export function changesFrom(request: SaveServiceRequest, owner: Scope, keyring: Keyring): Changes {
  const { pricing, endpoint } = request;
  return {
    expectedRevision: request.expected_revision,
    name: request.name?.trim(),
    description: request.description,
    methods: request.payment_methods,
    oneTimePrices: pricing?.one_time,
    cumulativePrices: pricing?.cumulative,
    plans: pricing?.subscription?.map(({ plan_id, trial_days, ...plan }) => ({
      planId: plan_id,
      ...plan,
      trialDays: trial_days,
    })),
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
  };
}

export async function fulfillmentFrom(
  block: FulfillmentBlock | undefined,
  owner: Scope,
  fulfillments: Fulfillments,
): Promise<Changes['fulfillment']> {
  if (!block) return undefined;
  const { goods, callback_url, items, type = items ? 'dynamic' : 'signed_url' } = block;
  const isNone = type === 'none';
  if (isNone && !(goods ?? callback_url ?? items)) return null;
  if (goods && !isNone)
    return fulfillments.accept(owner, { type, goods, callback_url, items }, 'fulfillment.');
  const problem = isNone ? 'takes no other field with type none' : 'needs goods';
  throw new Refusal('invalid_request', `fulfillment ${problem}.`, { field: 'fulfillment' });
}

export function presentPublicly(manifest: Manifest, site: Site): PublicServiceView {
  const enabled = (method: string): boolean => manifest.paymentMethods.includes(method);
  const entryUrl = `${site.url}/v1/discovery/services/${manifest.serviceId}`;
  return {
    id: manifest.serviceId,
    status: manifest.status,
    name: manifest.name,
    description: manifest.description,
    payment_methods: {
      one_time: enabled('one_time'),
      cumulative: enabled('cumulative'),
      subscription: enabled('subscription'),
    },
    pricing: {
      one_time: withPriceIds(manifest.oneTimePrices),
      cumulative: manifest.cumulativePrices,
      subscription: manifest.plans.map(({ planId, trialDays, ...plan }) => ({
        plan_id: planId,
        ...plan,
        trial_days: trialDays,
      })),
    },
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
  fulfillments: Fulfillments,
): Omit<ServiceView, keyof Payability> {
  return Object.assign(presentPublicly(manifest, site), {
    revision: revisionOf(manifest),
    settlement_currency: manifest.settlementCurrency,
    endpoint: manifest.sealedEndpoint
      ? keyring.open(manifest.sealedEndpoint, sealedAs('call-url', manifest))
      : NO_ENDPOINT,
    collect_email: emailCollectionOf(manifest),
    reissues: reissuesOf(manifest),
    fulfillment: manifest.fulfillment && fulfillments.present(manifest, manifest.fulfillment),
  });
}
