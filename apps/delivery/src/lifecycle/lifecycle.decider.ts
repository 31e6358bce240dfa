import {
  type Delivery,
  DELIVERY_WEBHOOKS,
  type DeliveryEvent,
  type DeliveryItem,
  type DownloadLink,
  isBeingPrepared,
  linkExpiresAt,
  type MerchantAccess,
  type Receipt,
  type WebhookType,
} from '#libs/contracts';
import { DAY_MS, deadline, existing, Refusal, timestamp } from '#libs/kernel';
import { closesAt } from '../downloads/link-rules.js';
import { shortfallOf } from '../dynamic/item-rules.js';
import { refusalFor } from './refusals.js';

const CONFIRM_WITHIN_MS = 7 * DAY_MS;

/** The reason of a revocation that a refund causes. */
export const REFUNDED = 'refunded';

export function startPreparing({ status }: Delivery, now: number): DeliveryEvent[] {
  return status === 'pending' ? [{ type: 'DeliveryPreparing', startedAt: timestamp(now) }] : [];
}

export function startEncrypting({ status }: Delivery, now: number): DeliveryEvent[] {
  return status === 'preparing' ? [{ type: 'DeliveryEncrypting', startedAt: timestamp(now) }] : [];
}

/** The link's lifetime runs from here, so a slow source costs the buyer nothing. */
export function makeReady(
  delivery: Delivery,
  { goods, nonce, keyId }: Pick<DownloadLink, 'goods' | 'nonce' | 'keyId'>,
  now: number,
): DeliveryEvent[] {
  if (!isBeingPrepared(delivery)) return [];
  const times = { readyAt: timestamp(now), expiresAt: deadline(now, delivery.ttlSeconds) };
  return [
    // Goods that need no work are reported only once, as prepared.
    ...startPreparing(delivery, now),
    { type: 'DeliveryReady', goods, linkNonce: nonce, linkKeyId: keyId, ...times },
  ];
}

/** A ready one fails if its encrypted payload is lost, which cannot be made again. */
export function fail(
  delivery: Delivery,
  { code, message }: { code: string; message: string },
  now: number,
): DeliveryEvent[] {
  const isLost = delivery.status === 'ready' && code === 'goods_damaged';
  if (!isBeingPrepared(delivery) && !isLost) return [];
  return [{ type: 'DeliveryFailed', code, message, failedAt: timestamp(now) }];
}

export function delivered(
  { signature, jws, deliveredAt, checksum }: Receipt,
  how: { downloadId?: string; resumableUntil?: string; merchantAccess?: MerchantAccess },
): DeliveryEvent {
  const receipt = { receiptSignature: signature, receiptJws: jws, deliveredAt, checksum };
  return { type: 'DeliveryDelivered', ...receipt, ...how, tracksHandover: true };
}

export function fulfilByCallback(
  delivery: Delivery,
  receipt: Receipt,
  merchantAccess: MerchantAccess | undefined,
): DeliveryEvent[] {
  return isBeingPrepared(delivery) ? [delivered(receipt, { merchantAccess })] : [];
}

/** Appended before keys are first shown: a deposed leader may miss a revocation, but cannot append. */
export function showGoods(
  { status, awaitsShowing, replacement }: Delivery,
  now: number,
): DeliveryEvent[] {
  if (!awaitsShowing || status === 'revoked' || replacement) return [];
  return [{ type: 'GoodsShown', shownAt: timestamp(now) }];
}

export function confirm(delivery: Delivery, now: number): DeliveryEvent[] {
  const { status } = delivery;
  if (status === 'confirmed') return [];
  if (status === 'delivered') return [{ type: 'DeliveryConfirmed', confirmedAt: timestamp(now) }];
  if (status !== 'ready' && !isBeingPrepared(delivery)) throw refusalFor(delivery, now);
  const message = `The delivery is ${status}, and only a delivered one can be confirmed.`;
  throw new Refusal('delivery_not_delivered', message, { status });
}

/** A receipt outlives revocation: it is the merchant's proof in a dispute. */
export function revoke(
  delivery: Delivery,
  reason: string,
  now: number,
  refundId?: string,
): DeliveryEvent[] {
  if (delivery.status === 'revoked') return [];
  return [{ type: 'DeliveryRevoked', reason, refundId, revokedAt: timestamp(now) }];
}

function expiresAt({ status, link, receipt }: Delivery): number | undefined {
  if (status === 'ready') return Date.parse(linkExpiresAt(existing(link)));
  if (status !== 'delivered') return undefined;
  const confirmBy = Date.parse(existing(receipt).deliveredAt) + CONFIRM_WITHIN_MS;
  return link?.extendedTo ? Math.max(confirmBy, Date.parse(link.extendedTo)) : confirmBy;
}

/** When time alone will next change the delivery. */
export function dueAt(delivery: Delivery): number | undefined {
  const times = [expiresAt(delivery), closesAt(delivery)].filter((time) => time !== undefined);
  return times.length > 0 ? Math.min(...times) : undefined;
}

/** A download that began in time may finish, so expiry waits for it. */
export function expire(delivery: Delivery, now: number): DeliveryEvent[] {
  if (delivery.usage.running.length > 0) return [];
  const at = timestamp(now);
  const { withoutPreparation } = delivery;
  if (now >= (expiresAt(delivery) ?? Infinity)) {
    const reason = delivery.status === 'ready' ? 'ttl' : 'unconfirmed';
    return [{ type: 'DeliveryExpired', reason, expiredAt: at, withoutPreparation }];
  }
  return now >= (closesAt(delivery) ?? Infinity)
    ? [{ type: 'LinkClosed', closedAt: at, withoutPreparation }]
    : [];
}

export function webhookType(event: DeliveryEvent, { items }: Delivery): WebhookType | null {
  const isShort = (item: DeliveryItem): unknown => shortfallOf(item, item.deliverables?.count);
  if (event.type === 'OrderSettled' && !items.some(isShort)) return null;
  // `delivery.expired` means that the buyer never got the goods.
  if (event.type === 'DeliveryExpired' && event.reason === 'unconfirmed') return null;
  return DELIVERY_WEBHOOKS[event.type];
}
