export * from './after-sale.js';
export * from './events.js';
export * from './image.state.js';
export * from './manifest.state.js';
export * from './prices.js';
export * from './service-id.state.js';
export * from './shop.state.js';
export * from './upload-use.state.js';
