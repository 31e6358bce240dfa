import type { WebhookMap } from '../webhook-types.js';

export const DELIVERY_WEBHOOKS: WebhookMap<'delivery'> = {
  DeliveryReady: 'delivery.ready',
  DeliveryDelivered: 'delivery.delivered',
  OrderSettled: 'delivery.shortfall',
  DeliveryConfirmed: 'delivery.confirmed',
  DeliveryExpired: 'delivery.expired',
  DeliveryRevoked: 'delivery.revoked',
  DeliveryFailed: 'delivery.failed',
  DeliveryReissued: 'delivery.reissued',
  DeliveryCreated: null,
  CallbackRequested: null,
  DeliveryPreparing: null,
  DeliveryEncrypting: null,
  DownloadStarted: null,
  DownloadAdvanced: null,
  DownloadFinished: null,
  DownloadAbandoned: null,
  CopyDelivered: null,
  LinkSuspended: null,
  LinkResumed: null,
  LinkClosed: null,
  ItemCompleted: null,
  ItemFailed: null,
  ItemRetryRequested: null,
  GoodsShown: null,
  RecipientErased: null,
  ProblemDismissed: null,
  MailRequested: null,
  WebhookRaised: null,
};

export const KEY_POOL_WEBHOOKS: WebhookMap<'stock'> = {
  PoolCreated: 'key_pool.created',
  PoolUpdated: 'key_pool.updated',
  PoolKeysAdded: 'key_pool.keys_added',
  // Only a sale that replaces a key. The delivery's webhooks tell of the others.
  PoolKeysSold: 'key_pool.key_replaced',
  PoolKeyVoided: 'key_pool.key_voided',
  PoolRanLow: 'key_pool.low_stock',
  PoolRanOut: 'key_pool.empty',
  PoolExported: 'key_pool.exported',
  PoolDeleted: 'key_pool.deleted',
  PoolDamaged: 'key_pool.damaged',
  PoolRepaired: 'key_pool.repaired',
  PoolDeliveryDelayed: null,
  ProblemDismissed: null,
  StockSet: null,
  StockTaken: null,
  StockReturned: null,
  MailRequested: null,
  WebhookRaised: null,
};

export const REVOCATION_WEBHOOKS: WebhookMap<'revocation'> = {
  RevocationPostponed: null,
  RevocationCompleted: 'revocation.succeeded',
  WebhookRaised: null,
};

export const LICENSE_WEBHOOKS: WebhookMap<'license'> = {
  LicenseIssued: 'license.created',
  LicenseUpdated: 'license.updated',
  LicenseActivated: 'license.activated',
  LicenseDeactivated: 'license.deactivated',
  // Or `license.expired`, or `license.revoked`, by its new status.
  LicenseStatusChanged: 'license.reinstated',
  LicenseRevoked: null,
  LicenseReinstated: null,
  WebhookRaised: null,
};

export const EDITION_WEBHOOKS: WebhookMap<'edition'> = {
  EditionStarted: null,
  EditionAdvanced: null,
  EditionCancelled: null,
  EditionEnded: 'edition.ended',
  WebhookRaised: null,
};
