export * from './metrics.js';
export * from './metrics-server.js';
export * from './spans.js';
export * from './start-tracing.js';
