export * from './blob-store.contract.js';
export * from './bus.contract.js';
export * from './event-store.contract.js';
export * from './views.contract.js';
