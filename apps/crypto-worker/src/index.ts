import { GOODS_FOLD, RESERVATIONS_FOLD } from '#libs/contracts';
import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { CryptoWorkerModule } from './crypto-worker.module.js';
import { GOODS } from './goods/goods.projection.js';
import { SERVICE_USES } from './goods/service-uses.projection.js';
import { PREPARATIONS } from './preparation/preparations.projection.js';

export const CRYPTO_WORKER: ServiceDefinition = {
  module: CryptoWorkerModule,
  projections: [PREPARATIONS, GOODS, SERVICE_USES],
  removedProjections: ['goods-of-payments', 'goods-of-deliveries'],
  folds: [GOODS_FOLD, RESERVATIONS_FOLD],
};
