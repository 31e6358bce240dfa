import type { EventIn } from '../catalogue.js';
import { foldOf } from '../fold.js';

export type ShopEvent = EventIn<'shop'>;

/** What a merchant says of themselves in one mode. The stream's id is the scope's key. */
export interface ShopProfile {
  description?: string;
  logoId?: string;
}

export const SHOP_FOLD = foldOf<'shop', ShopProfile>('shop', (_, { description, logoId }) => ({
  description,
  logoId,
}));
