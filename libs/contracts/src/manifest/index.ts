export * from './after-sale.js';
export * from './events.js';
export * from './manifest.state.js';
export * from './prices.js';
export * from './service-id.state.js';
export * from './upload-use.state.js';
