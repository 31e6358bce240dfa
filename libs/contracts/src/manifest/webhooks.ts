import type { WebhookMap } from '../webhook-types.js';

export const SHOP_WEBHOOKS: WebhookMap<'shop'> = {
  ShopProfileChanged: 'shop.updated',
  WebhookRaised: null,
};

export const IMAGE_WEBHOOKS: WebhookMap<'image'> = {
  ImageAdded: 'image.created',
  ImageDeleted: 'image.deleted',
  ImageKept: null,
  ImagePurged: null,
  WebhookRaised: null,
};
