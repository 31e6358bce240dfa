export * from './open-redis.js';
export * from './inspect.js';
