export * from './dashboard-queries.js';
export * from './prometheus-server.js';
