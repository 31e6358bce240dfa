import type { Schemas } from '#libs/sdk/api-types';

type Delivery = Schemas['DeliveryView'];

export type LinkState = 'open' | 'used' | 'expired' | 'replaced' | 'revoked' | 'failed';

/** Undefined while the delivery has no link. Only an `open` one is worth sending to the buyer. */
export function linkStateOf(delivery: Delivery, now = Date.now()): LinkState | undefined {
  const { access, download, downloads = 0, goods, status } = delivery;
  if (!access) return undefined;
  if (status === 'revoked') return 'revoked';
  if (delivery.reissued_as) return 'replaced';
  if (!download) return now < Date.parse(access.expires_at) ? 'open' : 'expired';
  if (download.available) return 'open';
  if (status === 'failed') return 'failed';
  return downloads >= (goods.max_downloads ?? 1) ? 'used' : 'expired';
}
