export { FUNDS_HOLDERS, type FundsHolder, fundsHolderOf } from '#libs/contracts';
export { MerchantDirectory as MerchantTerms } from './merchant-directory.js';
