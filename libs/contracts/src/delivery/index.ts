export * from './byte-ranges.js';
export * from './delivery.state.js';
export * from './events.js';
export * from './goods-use.js';
export {
  type DeliveryItem,
  type ItemFailure,
  ITEM_STATUSES,
  receiptedDeliverables,
} from './item.state.js';
export * from './key-pool.state.js';
export { type Download, downloadOf, grantOf } from './link-usage.state.js';
export * from './promised.js';
export * from './reissue.js';
export * from './stock.state.js';
export * from './webhooks.js';
