export * from './box.js';
export * from './keyring.js';
export { generateMasterKey } from './master-key.js';
