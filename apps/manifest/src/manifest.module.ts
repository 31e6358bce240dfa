import { Module } from '@nestjs/common';
import { Quotes } from '#libs/domain/directory';
import { Blocks, Fulfillments } from '#libs/domain/fulfillment';
import { DiscoveryController } from './discovery/discovery.controller.js';
import { ImagesController } from './images/images.controller.js';
import { Images } from './images/images.js';
import { ManifestsController } from './manifests/manifests.controller.js';
import { Manifests } from './manifests/manifests.js';
import { Listings } from './shop/listings.js';
import { ProfileController } from './shop/profile.controller.js';
import { ShopsController } from './shop/shops.controller.js';

@Module({
  controllers: [
    ManifestsController,
    DiscoveryController,
    ImagesController,
    ProfileController,
    ShopsController,
  ],
  providers: [Blocks, Fulfillments, Images, Listings, Manifests, Quotes],
})
export class ManifestModule {}
