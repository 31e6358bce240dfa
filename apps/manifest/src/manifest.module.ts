import { Module } from '@nestjs/common';
import { Quotes } from '#libs/domain/directory';
import { Fulfillments } from '#libs/domain/fulfillment';
import { DiscoveryController } from './discovery/discovery.controller.js';
import { ManifestsController } from './manifests/manifests.controller.js';
import { Manifests } from './manifests/manifests.js';

@Module({
  controllers: [ManifestsController, DiscoveryController],
  providers: [Fulfillments, Manifests, Quotes],
})
export class ManifestModule {}
