import * as confirmation from '../generated/itpay/events/v1/confirmation_pb.js';
import * as delivery from '../generated/itpay/events/v1/delivery_pb.js';
import * as edition from '../generated/itpay/events/v1/edition_pb.js';
import * as license from '../generated/itpay/events/v1/license_pb.js';
import * as pool from '../generated/itpay/events/v1/key_pool_pb.js';
import * as mail from '../generated/itpay/events/v1/mail_pb.js';
import * as platform from '../generated/itpay/events/v1/platform_pb.js';
import * as repair from '../generated/itpay/events/v1/repair_pb.js';
import * as stock from '../generated/itpay/events/v1/stock_pb.js';

export const DELIVERY_CATEGORIES = {
  deliverylist: [delivery.DeliveryListedSchema],
  revocation: [
    delivery.RevocationPostponedSchema,
    delivery.RevocationCompletedSchema,
    platform.WebhookRaisedSchema,
  ],
  delivery: [
    delivery.DeliveryCreatedSchema,
    delivery.CallbackRequestedSchema,
    delivery.DeliveryPreparingSchema,
    delivery.DeliveryEncryptingSchema,
    delivery.DeliveryReadySchema,
    delivery.DownloadStartedSchema,
    delivery.DownloadAdvancedSchema,
    delivery.DownloadFinishedSchema,
    delivery.DownloadAbandonedSchema,
    delivery.CopyDeliveredSchema,
    delivery.LinkSuspendedSchema,
    delivery.LinkResumedSchema,
    delivery.LinkClosedSchema,
    delivery.ItemCompletedSchema,
    delivery.ItemFailedSchema,
    delivery.ItemRetryRequestedSchema,
    delivery.OrderSettledSchema,
    delivery.DeliveryDeliveredSchema,
    delivery.GoodsShownSchema,
    delivery.DeliveryConfirmedSchema,
    delivery.DeliveryExpiredSchema,
    delivery.DeliveryRevokedSchema,
    delivery.DeliveryFailedSchema,
    delivery.DeliveryReissuedSchema,
    delivery.RecipientErasedSchema,
    repair.ProblemDismissedSchema,
    mail.MailRequestedSchema,
    platform.WebhookRaisedSchema,
  ],
  license: [
    license.LicenseIssuedSchema,
    license.LicenseUpdatedSchema,
    license.LicenseActivatedSchema,
    license.LicenseDeactivatedSchema,
    license.LicenseRevokedSchema,
    license.LicenseReinstatedSchema,
    license.LicenseStatusChangedSchema,
    platform.WebhookRaisedSchema,
  ],
  edition: [
    edition.EditionStartedSchema,
    edition.EditionAdvancedSchema,
    edition.EditionCancelledSchema,
    edition.EditionEndedSchema,
    platform.WebhookRaisedSchema,
  ],
  stock: [
    stock.StockSetSchema,
    stock.StockTakenSchema,
    stock.StockReturnedSchema,
    pool.PoolCreatedSchema,
    pool.PoolUpdatedSchema,
    pool.PoolKeysAddedSchema,
    pool.PoolKeysSoldSchema,
    pool.PoolKeyVoidedSchema,
    pool.PoolRanLowSchema,
    pool.PoolRanOutSchema,
    pool.PoolExportedSchema,
    pool.PoolDamagedSchema,
    pool.PoolDeliveryDelayedSchema,
    pool.PoolRepairedSchema,
    pool.PoolDeletedSchema,
    repair.ProblemDismissedSchema,
    mail.MailRequestedSchema,
    platform.WebhookRaisedSchema,
  ],
  poolclaim: [pool.PoolKeysClaimedSchema],
  confirmation: [
    confirmation.ConfirmationReportedSchema,
    confirmation.ConfirmationAttachmentsDeletedSchema,
  ],
};

export const REVOCATION_WEBHOOK_TYPES = ['revocation.succeeded'] as const;

export const LICENSE_WEBHOOK_TYPES = [
  'license.created',
  'license.updated',
  'license.activated',
  'license.deactivated',
  'license.expired',
  'license.revoked',
  'license.reinstated',
] as const;

export const KEY_POOL_WEBHOOK_TYPES = [
  'key_pool.created',
  'key_pool.updated',
  'key_pool.keys_added',
  'key_pool.key_voided',
  'key_pool.key_replaced',
  'key_pool.low_stock',
  'key_pool.empty',
  'key_pool.exported',
  'key_pool.damaged',
  'key_pool.repaired',
  'key_pool.deleted',
] as const;

export const EDITION_WEBHOOK_TYPES = ['edition.ended'] as const;

export const DELIVERY_WEBHOOK_TYPES = [
  'delivery.ready',
  'delivery.delivered',
  'delivery.shortfall',
  'delivery.confirmed',
  'delivery.expired',
  'delivery.revoked',
  'delivery.failed',
  'delivery.reissued',
] as const;
