export { MerchantDirectory, MerchantDirectory as MerchantSecrets } from './merchant-directory.js';
