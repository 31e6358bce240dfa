import { Module } from '@nestjs/common';
import { GoodsShelf } from './goods/goods-shelf.js';
import { GoodsUpkeep } from './goods/goods-upkeep.js';
import { GoodsController } from './goods/goods.controller.js';
import { CipherThreads } from './preparation/cipher-threads.js';
import { DeliveriesConsumer } from './preparation/deliveries.consumer.js';
import { GoodsPreparer } from './preparation/goods-preparer.js';
import { Preparations } from './preparation/preparations.js';
import { ScrubPace } from './scrub/scrub-pace.js';
import { Scrub } from './scrub/scrub.js';
import { Sweep } from './scrub/sweep.js';
import { Turns } from './scrub/turns.js';
import { SourceFetcher } from './sources/source-fetcher.js';
import { UploadsController } from './uploads/uploads.controller.js';
import { Uploads } from './uploads/uploads.js';
import { GoodsUsers } from './usage/goods-users.js';

@Module({
  controllers: [UploadsController, GoodsController, DeliveriesConsumer],
  providers: [
    CipherThreads,
    GoodsShelf,
    Uploads,
    SourceFetcher,
    GoodsPreparer,
    Preparations,
    GoodsUsers,
    GoodsUpkeep,
    ScrubPace,
    Scrub,
    Sweep,
    Turns,
  ],
})
export class CryptoWorkerModule {}
