export * from './keyring.js';
export { generateMasterKey } from './master-key.js';
