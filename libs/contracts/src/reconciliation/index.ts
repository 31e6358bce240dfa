export * from './books.state.js';
export * from './correction-status.state.js';
export * from './events.js';
export * from './rates.state.js';
export * from './webhooks.js';
