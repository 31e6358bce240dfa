import type { WebhookMap } from '../webhook-types.js';

export const SERVICE_WEBHOOKS: WebhookMap<'manifest'> = {
  ManifestTakenDown: 'service.taken_down',
  ManifestRestored: 'service.restored',
  ManifestRegistered: null,
  ManifestUpdated: null,
  ManifestActivated: null,
  ManifestPaused: null,
  ManifestResumed: null,
  ManifestDeprecated: null,
  ManifestDeleted: null,
  ManifestNameClaimVoided: null,
  WebhookRaised: null,
  MailRequested: null,
};

export const SHOP_WEBHOOKS: WebhookMap<'shop'> = {
  ShopProfileChanged: 'shop.updated',
  WebhookRaised: null,
};

export const IMAGE_WEBHOOKS: WebhookMap<'image'> = {
  ImageAdded: 'image.created',
  ImageDeleted: 'image.deleted',
  ImageKept: null,
  ImageTakenDown: null,
  ImagePurged: null,
  WebhookRaised: null,
};
