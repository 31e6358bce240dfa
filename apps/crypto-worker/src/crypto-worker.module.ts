import { Module } from '@nestjs/common';
import { Brake } from './brake.js';
import { GoodsShelf } from './goods/goods-shelf.js';
import { CipherThreads } from './preparation/cipher-threads.js';
import { DeliveriesConsumer } from './preparation/deliveries.consumer.js';
import { GoodsPreparer } from './preparation/goods-preparer.js';
import { Preparations } from './preparation/preparations.js';
import { SourceFetcher } from './sources/source-fetcher.js';
import { UploadsController } from './uploads/uploads.controller.js';
import { Uploads } from './uploads/uploads.js';

@Module({
  controllers: [UploadsController, DeliveriesConsumer],
  providers: [
    Brake,
    CipherThreads,
    GoodsShelf,
    Uploads,
    SourceFetcher,
    GoodsPreparer,
    Preparations,
  ],
})
export class CryptoWorkerModule {}
