export {
  generateRecipientKeys,
  type LicenseClaims,
  LicenseFileError,
  type LicenseFileOptions,
  type PublicJwk,
  type ReceiptClaims,
  ReceiptVerificationError,
  verifyLicenseFile,
  WebhookVerificationError,
} from '#libs/protocol';
export * from './client.js';
export * from './decrypt-file.js';
export * from './download/download.js';
export * from './download/goods.js';
export { type ErrorCode, ItPayError } from './errors.js';
export * from './link-status.js';
export type { CreateOptions, RequestOptions, ResponseReport } from './options.js';
export type { List, Page } from './paging.js';
export * from './payer.js';
export * from './receipts.js';
export type { DeliveryReport } from './resources/confirmations.js';
export type { WaitOptions } from './resources/waiting.js';
export type { EventPage } from './resources/webhooks.js';
export type * from './types.js';
export * from './webhooks.js';
