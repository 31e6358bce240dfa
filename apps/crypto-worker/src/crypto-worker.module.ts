import { Module } from '@nestjs/common';
import { TakedownMail } from '#libs/domain/directory';
import { LeaseKeeper, SharedChores } from '#libs/runtime/event-sourcing';
import { GoodsDependents } from './goods/goods-dependents.js';
import { GoodsMaintenance } from './goods/goods-maintenance.js';
import { GoodsStore } from './goods/goods-store.js';
import { GoodsController } from './goods/goods.controller.js';
import { CipherThreads } from './preparation/cipher-threads.js';
import { DeliveriesConsumer } from './preparation/deliveries.consumer.js';
import { GoodsPreparer } from './preparation/goods-preparer.js';
import { Preparations } from './preparation/preparations.js';
import { GoodsRepairsConsumer } from './repairs/repairs.consumer.js';
import { OrphanCollector } from './scrub/orphan-collector.js';
import { ScrubThrottle } from './scrub/scrub-throttle.js';
import { Scrubber } from './scrub/scrubber.js';
import { SourceFetcher } from './sources/source-fetcher.js';
import { OfferedFiles } from './takedowns/offered-files.js';
import { TakedownsController } from './takedowns/takedowns.controller.js';
import { Takedowns } from './takedowns/takedowns.js';
import { UploadsController } from './uploads/uploads.controller.js';
import { Uploads } from './uploads/uploads.js';

@Module({
  controllers: [
    UploadsController,
    GoodsController,
    TakedownsController,
    DeliveriesConsumer,
    GoodsRepairsConsumer,
  ],
  providers: [
    CipherThreads,
    GoodsStore,
    Uploads,
    Takedowns,
    OfferedFiles,
    TakedownMail,
    SourceFetcher,
    GoodsPreparer,
    Preparations,
    GoodsDependents,
    GoodsMaintenance,
    ScrubThrottle,
    Scrubber,
    OrphanCollector,
    LeaseKeeper,
    SharedChores,
  ],
})
export class CryptoWorkerModule {}
