export * from './events.js';
export * from './installation.state.js';
export * from './merchant.state.js';
export * from './permissions.js';
export * from './roles.js';
export * from './terms.js';
