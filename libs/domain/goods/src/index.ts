export * from './checked-blobs.js';
export * from './damage.decider.js';
export * from './damage.js';
export * from './goods-directory.js';
export * from './goods-reader.js';
export * from './goods.dto.js';
export * from './goods.webhooks.js';
export * from './inventory.js';
