export * from './events.js';
export * from './mail.js';
