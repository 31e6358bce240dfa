import type { ServiceStatus } from '#libs/domain/directory';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { discoveryIndexes } from '../discovery/discovery-indexes.js';
import { evolve, type Manifest, type ManifestEvent } from './manifest.state.js';

export function ownerIndex(owner: Scope, status?: ServiceStatus): string {
  return status ? `${scopeKey(owner)}:${status}` : scopeKey(owner);
}

export const MANIFESTS: Projection<Manifest, ManifestEvent> = {
  name: 'manifests',
  fold: { category: 'manifest', evolve },
  indexes(manifest) {
    if (manifest.status === 'deleted') return [];
    const score = Date.parse(manifest.createdAt);
    return [
      { index: ownerIndex(manifest), score },
      { index: ownerIndex(manifest, manifest.status), score },
      ...discoveryIndexes(manifest),
    ];
  },
};
