export type { Meter } from './meter.js';
export * from './storage-quota.js';
export * from './storage-usage.js';
