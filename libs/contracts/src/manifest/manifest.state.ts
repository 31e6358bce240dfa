import { existing, type Scope } from '#libs/kernel';
import type { EventIn, FieldsOf } from '../catalogue.js';
import { foldOf } from '../fold.js';
import type { Takedown } from '../takedown.js';

export type ManifestEvent = EventIn<'manifest'>;

export type ServiceStatus = 'draft' | 'active' | 'paused' | 'deprecated' | 'deleted';

/** What a merchant declares about a service. */
export type ServiceTerms = Omit<FieldsOf<'ManifestUpdated'>, 'updatedAt' | 'revision'>;

export interface Manifest extends Scope, ServiceTerms {
  serviceId: string;
  status: ServiceStatus;
  /** A claim on a name is good only in the epoch for which it was made. */
  nameEpoch: number;
  /** Whether its terms were ever updated. */
  isRevised: boolean;
  /** Read it with `revisionOf`. */
  revision?: number;
  /** Set while the operator has stopped its sales. `status` stays the merchant's own. */
  takedown?: Takedown;
  webhookCount?: number;
  createdAt: string;
  updatedAt: string;
}

export const BLANK_TERMS: ServiceTerms = {
  name: '',
  description: '',
  paymentMethods: [],
  oneTimePrices: [],
  cumulativePrices: [],
  plans: [],
  acceptedChannels: [],
  qrMode: 'dynamic',
  settlementCurrency: '',
  sealedEndpoint: '',
  tags: [],
};

/** What is left of an id whose claim on a name was voided before it was registered. */
const NEVER_REGISTERED: Manifest = {
  ...BLANK_TERMS,
  serviceId: '',
  merchantId: '',
  livemode: false,
  status: 'deleted',
  nameEpoch: 0,
  isRevised: false,
  createdAt: '',
  updatedAt: '',
};

export const MANIFEST_FOLD = foldOf('manifest', evolve, { version: 1 });

/** manifest runs this read model. Others read its index of a merchant's services, named by `scopeKey`. */
export const MANIFESTS_READ_MODEL = { name: 'manifests', fold: MANIFEST_FOLD };

function evolve(manifest: Manifest | undefined, event: ManifestEvent): Manifest {
  const nextEpoch = nameEpochOf(manifest) + 1;
  switch (event.type) {
    case 'ManifestRegistered': {
      const { type, registeredAt, ...declared } = event;
      const stamps = { createdAt: registeredAt, updatedAt: registeredAt };
      return { ...declared, ...stamps, status: 'draft', nameEpoch: nextEpoch, isRevised: false };
    }
    case 'ManifestUpdated': {
      const { type, ...changed } = event;
      const nameEpoch = hasName(manifest, event.name) ? nameEpochOf(manifest) : nextEpoch;
      return {
        ...existing(manifest),
        fulfillment: undefined,
        maxQuantity: undefined,
        ...changed,
        nameEpoch,
        isRevised: true,
      };
    }
    case 'ManifestActivated':
      return { ...existing(manifest), status: 'active', updatedAt: event.activatedAt };
    case 'ManifestPaused':
      return { ...existing(manifest), status: 'paused', updatedAt: event.pausedAt };
    case 'ManifestResumed':
      return { ...existing(manifest), status: 'active', updatedAt: event.resumedAt };
    case 'ManifestDeprecated':
      return { ...existing(manifest), status: 'deprecated', updatedAt: event.deprecatedAt };
    case 'ManifestDeleted': {
      const updatedAt = event.deletedAt;
      return { ...existing(manifest), status: 'deleted', nameEpoch: nextEpoch, updatedAt };
    }
    case 'ManifestNameClaimVoided':
      return { ...(manifest ?? NEVER_REGISTERED), nameEpoch: nextEpoch };
    case 'ManifestTakenDown': {
      const { type, ...takedown } = event;
      return { ...existing(manifest), takedown };
    }
    case 'ManifestRestored':
      return { ...existing(manifest), takedown: undefined };
    case 'WebhookRaised':
      return { ...existing(manifest), webhookCount: event.sequence };
    case 'MailRequested':
      return existing(manifest);
  }
}

export function takesPayments({ status, takedown }: Manifest): boolean {
  return !takedown && (status === 'active' || status === 'deprecated');
}

/** Whether the shop page and discovery's lists show it. */
export function isListed(manifest: Manifest): boolean {
  return takesPayments(manifest) && manifest.listed !== false;
}

/** Zero for a service that does not exist yet. */
export function revisionOf(manifest: Manifest | undefined): number {
  return manifest ? (manifest.revision ?? 1) : 0;
}

export function nameEpochOf(manifest: Manifest | undefined): number {
  return manifest?.nameEpoch ?? 0;
}

export function hasName(manifest: Manifest | undefined, name: string): boolean {
  return manifest?.status !== 'deleted' && manifest?.name.normalize() === name.normalize();
}
