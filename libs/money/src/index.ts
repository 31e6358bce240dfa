export * from './currencies.js';
export * from './discounts.js';
export * from './fees.js';
export * from './format.js';
export * from './money.js';
export * from './rates.js';
export * from './sandbox-rates.js';
