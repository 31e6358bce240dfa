import type { TestGateway } from './gateway.js';
import type { TestMerchant } from './merchant.js';

export const adminPathOf = ({ account }: TestMerchant) => `/v1/admin/merchants/${account.id}`;

export const setTerms = (gateway: TestGateway, merchant: TestMerchant, terms: object) =>
  gateway.admin.ok('PATCH', adminPathOf(merchant), terms);
