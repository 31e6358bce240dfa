export * from './events.js';
export * from './recorded-actions.js';
export * from './problems.js';
