export * from './api-error.js';
export * from './channels.js';
export * from './money.js';
export * from './site.js';
export { default as ICON } from '../icon.svg';
