import { GOODS_FOLD } from '#libs/contracts';
import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { CryptoWorkerModule } from './crypto-worker.module.js';
import { GOODS } from './goods/goods.projection.js';
import { DELIVERY_USES, PAYMENT_USES, SERVICE_USES } from './goods/upload-uses.projection.js';
import { PREPARATIONS } from './preparation/preparations.projection.js';

export const CRYPTO_WORKER: ServiceDefinition = {
  module: CryptoWorkerModule,
  projections: [PREPARATIONS, GOODS, SERVICE_USES, PAYMENT_USES, DELIVERY_USES],
  folds: [GOODS_FOLD],
};
