export * from './kafka-bus.js';
export type * from './options.js';
export { MAX_RECORD_BATCH_BYTES, RETENTION_MS } from './events-topic.js';
export * from './inspect.js';
