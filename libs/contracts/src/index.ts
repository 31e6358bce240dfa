export * from './catalogue.js';
export * from './codec.js';
export * from './envelope.js';
export * from './fold.js';
export * from './formats.js';
export * from './personal.js';
export * from './sealing.js';
export * from './webhook-types.js';

export * from './crypto-worker/index.js';
export * from './delivery/index.js';
export * from './gateway/index.js';
export * from './manifest/index.js';
export * from './payment-intent/index.js';
export * from './platform/index.js';
export * from './reconciliation/index.js';
export * from './webhook-dispatcher/index.js';
export * from './takedown.js';
