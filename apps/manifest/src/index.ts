import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { ManifestModule } from './manifest.module.js';
import { MANIFESTS } from './manifests/manifests.projection.js';

export const MANIFEST: ServiceDefinition = { module: ManifestModule, projections: [MANIFESTS] };
