export * from './blob-store.js';
export * from './bus.js';
export * from './event-store.js';
export type * from './ports.js';
export * from './read-models/leases.js';
export * from './read-models/rate-limiter.js';
export * from './read-models/timers.js';
export * from './read-models/view-store.js';
