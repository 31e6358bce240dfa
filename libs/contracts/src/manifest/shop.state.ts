import { existing } from '#libs/kernel';
import type { EventIn } from '../catalogue.js';
import { foldOf } from '../fold.js';

export type ShopEvent = EventIn<'shop'>;

/** What a merchant says of themselves in one mode. */
export interface ShopProfile {
  description?: string;
  logoId?: string;
}

/** Its stream's id is the scope's key. */
export interface Shop extends ShopProfile {
  webhookCount: number;
}

export const SHOP_FOLD = foldOf('shop', evolve);

function evolve(shop: Shop | undefined, event: ShopEvent): Shop {
  switch (event.type) {
    case 'ShopProfileChanged': {
      const { description, logoId } = event;
      return { description, logoId, webhookCount: shop?.webhookCount ?? 0 };
    }
    case 'WebhookRaised':
      return { ...existing(shop), webhookCount: event.sequence };
  }
}
