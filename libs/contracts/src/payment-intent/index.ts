export * from './billable-payment.state.js';
export * from './booked-payment.state.js';
export * from './channel-accounts.state.js';
export * from './events.js';
export * from './payment.state.js';
export * from './stock-holds.state.js';
export * from './upload-use.state.js';
export * from './webhooks.js';
