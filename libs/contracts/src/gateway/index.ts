export * from './events.js';
export * from './installation.state.js';
export * from './merchant-status.js';
export * from './members.js';
export * from './merchant.state.js';
export * from './terms.js';
export * from './repair.state.js';
