import { SHOP_FOLD } from '#libs/contracts';
import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { IMAGES } from './images/images.projection.js';
import { ManifestModule } from './manifest.module.js';
import { MANIFESTS } from './manifests/manifests.projection.js';
import { SHOP_SERVICES } from './shop/shop-services.projection.js';

export const MANIFEST: ServiceDefinition = {
  module: ManifestModule,
  projections: [MANIFESTS, SHOP_SERVICES, IMAGES],
  folds: [SHOP_FOLD],
};
