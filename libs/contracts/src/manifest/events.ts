import * as mail from '../generated/itpay/events/v1/mail_pb.js';
import * as manifest from '../generated/itpay/events/v1/manifest_pb.js';
import * as platform from '../generated/itpay/events/v1/platform_pb.js';
import * as shop from '../generated/itpay/events/v1/shop_pb.js';

export const MANIFEST_CATEGORIES = {
  manifest: [
    manifest.ManifestRegisteredSchema,
    manifest.ManifestUpdatedSchema,
    manifest.ManifestActivatedSchema,
    manifest.ManifestPausedSchema,
    manifest.ManifestResumedSchema,
    manifest.ManifestDeprecatedSchema,
    manifest.ManifestDeletedSchema,
    manifest.ManifestNameClaimVoidedSchema,
    manifest.ManifestTakenDownSchema,
    manifest.ManifestRestoredSchema,
    platform.WebhookRaisedSchema,
    mail.MailRequestedSchema,
  ],
  servicename: [manifest.ServiceNameClaimedSchema],
  shop: [shop.ShopProfileChangedSchema, platform.WebhookRaisedSchema],
  image: [
    shop.ImageAddedSchema,
    shop.ImageKeptSchema,
    shop.ImageTakenDownSchema,
    shop.ImageDeletedSchema,
    shop.ImagePurgedSchema,
    platform.WebhookRaisedSchema,
  ],
};

export const SHOP_WEBHOOK_TYPES = ['shop.updated', 'image.created', 'image.deleted'] as const;

export const SERVICE_WEBHOOK_TYPES = ['service.taken_down', 'service.restored'] as const;
