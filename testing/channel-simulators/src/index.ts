export * from './alipay/index.js';
export * from './promptpay/index.js';
export type * from './simulator.js';
export * from './wechat/index.js';
