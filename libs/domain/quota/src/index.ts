export * from './reservations.decider.js';
export * from './storage-quota.js';
export * from './storage-usage.js';
