export * from './bills/index.js';
export * from './channel-directory.js';
export * from './channel-errors.js';
export * from './channel.js';
export type * from './definition.js';
export * from './order-ids.js';
export * from './registry.js';
