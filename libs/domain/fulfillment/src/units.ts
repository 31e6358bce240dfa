import type { Fulfillment } from '#libs/contracts';
import { MAX_DOWNLOADS } from './fulfillment.dto.js';

/** The block for a purchase of that many units: so many times its items, or its file's downloads. */
export function forUnits(block: Fulfillment, units = 1): Fulfillment {
  const items = block.items.map((item) => ({ ...item, quantity: item.quantity * units }));
  if (block.deliveryType !== 'signed_url' || units === 1) return { ...block, items };
  return { ...block, maxDownloads: Math.min(MAX_DOWNLOADS, (block.maxDownloads ?? 1) * units) };
}
