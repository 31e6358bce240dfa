import {
  type Manifest,
  type ManifestEvent,
  MANIFESTS_READ_MODEL,
  type ServiceStatus,
} from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { discoveryIndexes } from '../discovery/discovery-indexes.js';

export function ownerIndex(owner: Scope, status?: ServiceStatus | 'taken_down'): string {
  return status ? `${scopeKey(owner)}:${status}` : scopeKey(owner);
}

export const MANIFESTS: Projection<Manifest, ManifestEvent> = {
  ...MANIFESTS_READ_MODEL,
  indexes(manifest) {
    if (manifest.status === 'deleted') return [];
    const score = Date.parse(manifest.createdAt);
    return [
      { index: ownerIndex(manifest), score },
      { index: ownerIndex(manifest, manifest.status), score },
      ...(manifest.takedown ? [{ index: ownerIndex(manifest, 'taken_down'), score }] : []),
      ...discoveryIndexes(manifest),
    ];
  },
};
