import { Module } from '@nestjs/common';
import { Quotes, TakedownMail } from '#libs/domain/directory';
import { Blocks, Fulfillments } from '#libs/domain/fulfillment';
import { DiscoveryController } from './discovery/discovery.controller.js';
import { ImagesController } from './images/images.controller.js';
import { Images } from './images/images.js';
import { ManifestsController } from './manifests/manifests.controller.js';
import { Manifests } from './manifests/manifests.js';
import { Listings } from './shop/listings.js';
import { ProfileController } from './shop/profile.controller.js';
import { ShopsController } from './shop/shops.controller.js';
import { TakedownsController } from './takedowns/takedowns.controller.js';
import { Takedowns } from './takedowns/takedowns.js';

@Module({
  controllers: [
    ManifestsController,
    DiscoveryController,
    ImagesController,
    ProfileController,
    ShopsController,
    TakedownsController,
  ],
  providers: [Blocks, Fulfillments, Images, Listings, Manifests, Quotes, TakedownMail, Takedowns],
})
export class ManifestModule {}
