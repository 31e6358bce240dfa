export * from './events.js';
export * from './recorded-actions.js';
export * from './problems.js';
export * from './storage.state.js';
