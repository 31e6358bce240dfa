export type * from './channel-appearance.js';
export * from './decrypt-command.js';
export * from './english.js';
export * from './keys-ready.js';
export * from './languages.js';
export * from './licenses/index.js';
export * from './refusals.js';
export * from './seller-contacts.js';
export * from './subscription/index.js';
