export * from './merchant-directory.js';
export * from './merchant-mail-request.js';
export * from './payment-directory.js';
export * from './quotes.js';
export * from './seller.dto.js';
export * from './service-directory.js';
export * from './shop.dto.js';
export * from './signing-keys.js';
