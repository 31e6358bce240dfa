export * from './buyer-key.js';
export * from './buyer-keys.js';
export * from './buyer-name.js';
export * from './key-store.js';
export * from './mail-request.js';
export * from './search-terms.js';
