export * from './storage-quota.js';
export * from './storage-usage.js';
