import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { ATTACHMENTS } from './confirmations/attachments.projection.js';
import { DeliveryModule } from './delivery.module.js';
import { EDITIONS } from './editions/editions.projection.js';
import { LICENSES } from './licenses/licenses.projection.js';
import { DELIVERIES } from './lifecycle/deliveries.projection.js';
import { DELIVERY_LIST_FOLD } from './lifecycle/delivery-list.decider.js';
import { REVOCATIONS } from './refunds/revocation.js';
import { STOCK_LEVELS } from './stock/stock.projection.js';

export const DELIVERY: ServiceDefinition = {
  module: DeliveryModule,
  projections: [DELIVERIES, EDITIONS, LICENSES, REVOCATIONS, STOCK_LEVELS, ATTACHMENTS],
  folds: [DELIVERY_LIST_FOLD],
};
