export * from './envelope.js';
export { EnvelopeError, generateRecipientKeys, parseRecipientKey } from './envelope-keys.js';
export * from './license-file.js';
export * from './links.js';
export * from './receipt-jws.js';
export * from './receipts.js';
export * from './webhooks.js';
export * from './zamapay.js';
export type { CipherSetup } from './xchacha-stream.js';
