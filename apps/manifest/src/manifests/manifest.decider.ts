import {
  hasName,
  type FieldsOf,
  type Manifest,
  type ManifestEvent,
  nameEpochOf,
  revisionOf,
  type ServiceStatus,
  takenDown,
} from '#libs/contracts';
import { notFound, Refusal, type Scope, scopeOf, timestamp } from '#libs/kernel';
import { type Changes, mergeTerms } from './terms.js';

export type NameClaim = FieldsOf<'ServiceNameClaimed'>;

/** A name changed hands between the claim and the append. The work starts again from the claim. */
export class ClaimLost extends Error {
  override readonly name = 'ClaimLost';
}

export interface Save extends Scope {
  serviceId: string;
  changes: Changes;
  /** The epoch for which the name is claimed; undefined if the service already had it. */
  claimedIn?: number;
  now: number;
}

/** Registers or updates. Only a claim of the present epoch lets a service take on a name. */
export function save(manifest: Manifest | undefined, command: Save): ManifestEvent[] {
  const { serviceId, changes, claimedIn, now } = command;
  const keepsName = hasName(manifest, changes.name ?? manifest?.name ?? '');
  if (!keepsName && claimedIn !== nameEpochOf(manifest)) throw new ClaimLost();
  const terms = mergeTerms(manifest, changes);
  if (manifest) {
    const revision = revisionOf(manifest) + 1;
    return [{ type: 'ManifestUpdated', ...terms, revision, updatedAt: timestamp(now) }];
  }
  const owner = scopeOf(command);
  return [
    { type: 'ManifestRegistered', serviceId, ...owner, ...terms, registeredAt: timestamp(now) },
  ];
}

/** Makes sure that the claim is never used, unless it already has been. */
export function voidClaim(
  manifest: Manifest | undefined,
  claim: NameClaim,
  now: number,
): ManifestEvent[] {
  if (nameEpochOf(manifest) !== claim.nameEpoch) return [];
  return [{ type: 'ManifestNameClaimVoided', voidedAt: timestamp(now) }];
}

export type Action = 'activate' | 'pause' | 'resume' | 'deprecate' | 'delete';

interface Transition {
  from: ServiceStatus[];
  to: ServiceStatus;
  event: (at: string) => ManifestEvent;
}

const TRANSITIONS: Record<Action, Transition> = {
  activate: {
    from: ['draft'],
    to: 'active',
    event: (activatedAt) => ({ type: 'ManifestActivated', activatedAt }),
  },
  pause: {
    from: ['active'],
    to: 'paused',
    event: (pausedAt) => ({ type: 'ManifestPaused', pausedAt }),
  },
  resume: {
    from: ['paused'],
    to: 'active',
    event: (resumedAt) => ({ type: 'ManifestResumed', resumedAt }),
  },
  deprecate: {
    from: ['active', 'paused'],
    to: 'deprecated',
    event: (deprecatedAt) => ({ type: 'ManifestDeprecated', deprecatedAt }),
  },
  // Deleting cannot be undone, so a service that is on sale takes two steps.
  delete: {
    from: ['draft', 'paused', 'deprecated'],
    to: 'deleted',
    event: (deletedAt) => ({ type: 'ManifestDeleted', deletedAt }),
  },
};

export function move(manifest: Manifest, action: Action, now: number): ManifestEvent[] {
  const { status } = manifest;
  const { from, to, event } = TRANSITIONS[action];
  if (status === 'deleted') throw notFound('service', manifest.serviceId);
  if (manifest.takedown && to === 'active') throw takenDown('service');
  if (status === to) return [];
  if (from.includes(status)) return [event(timestamp(now))];
  const allowed = Object.entries(TRANSITIONS).flatMap(([name, transition]) =>
    transition.from.includes(status) ? [name] : [],
  );
  throw new Refusal(
    'invalid_state',
    `Cannot ${action} a service whose status is ${status}. You can ${allowed.join(' or ')} it.`,
    { status, allowed_actions: allowed },
  );
}
