export * from './api.js';
export * from './long-run.js';
export * from './gateway.js';
export * from './merchant.js';
export * from './process.js';
export * from './receiver.js';
export * from './server.js';
