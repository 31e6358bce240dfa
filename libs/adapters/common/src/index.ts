export * from './blob-keys.js';
export * from './log-tail.js';
