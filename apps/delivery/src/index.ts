import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { DeliveryModule } from './delivery.module.js';
import { DELIVERIES } from './lifecycle/deliveries.projection.js';
import { REVOCATION_FOLD } from './refunds/revocation.js';
import { STOCK_LEVELS } from './stock/stock.projection.js';

export const DELIVERY: ServiceDefinition = {
  module: DeliveryModule,
  projections: [DELIVERIES, STOCK_LEVELS],
  folds: [REVOCATION_FOLD],
};
