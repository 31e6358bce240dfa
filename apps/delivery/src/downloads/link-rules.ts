import {
  type Delivery,
  gapsIn,
  type LinkedGoods,
  linkExpiresAt,
  totalLength,
} from '#libs/contracts';
import { type ErrorCode, existing } from '#libs/kernel';
import { expired, refusalFor } from '../lifecycle/refusals.js';

const BUDGET_FACTOR = 3;
const MIN_BUDGET_BYTES = 16 * 1024 * 1024;
/** Each one is in the log for good, however few bytes it asks for. */
const MAX_DOWNLOADS_STARTED = 20_000;

export const GONE_ERRORS: ErrorCode[] = [
  'delivery_expired',
  'delivery_revoked',
  'delivery_already_consumed',
  'delivery_failed',
  'delivery_replaced',
];

export function sizeOf({ link }: Delivery): number {
  return existing(link).goods.size;
}

export function goodsOf({ merchantId, livemode, checksum, id, link }: Delivery): LinkedGoods {
  return { merchantId, livemode, checksum, deliveryId: id, goods: existing(link).goods };
}

/** The budget keeps a link from serving most of the file over and over without being spent. */
export function budgetLeft(delivery: Delivery): number {
  const budget = Math.max(
    BUDGET_FACTOR * sizeOf(delivery) * delivery.maxDownloads,
    MIN_BUDGET_BYTES,
  );
  return budget - delivery.usage.bytesServed;
}

export function isBudgetSpent(delivery: Delivery): boolean {
  return budgetLeft(delivery) <= 0 || delivery.usage.started >= MAX_DOWNLOADS_STARTED;
}

/** Whether what is left of the budget still covers what is missing of the copy under way. */
export function canBeCompleted(delivery: Delivery): boolean {
  const missing = totalLength(gapsIn(delivery.usage.covered, sizeOf(delivery)));
  return !isBudgetSpent(delivery) && budgetLeft(delivery) >= missing;
}

/** Throws unless there is a URL that still leads to the goods, ours or the merchant's. */
export function assertAccessible(delivery: Delivery, now: number): void {
  const expiresAt = accessEndsAt(delivery);
  if (expiresAt === undefined) throw refusalFor(delivery, now);
  if (now >= Date.parse(expiresAt)) throw expired('ttl', expiresAt, now);
}

export function isAccessible(delivery: Delivery, now: number): boolean {
  return now < Date.parse(accessEndsAt(delivery) ?? '');
}

function accessEndsAt(delivery: Delivery): string | undefined {
  const { link, merchantAccess, showing, usage, maxDownloads } = delivery;
  if (delivery.status === 'revoked' || delivery.replacement) return undefined;
  if (!link) return showing?.until ?? merchantAccess?.expiresAt;
  const hasCopiesLeft = usage.copies < maxDownloads && canBeCompleted(delivery);
  const isOpen = delivery.status === 'ready' || (delivery.receipt && hasCopiesLeft);
  return isOpen ? linkExpiresAt(link) : undefined;
}

/** Bytes sent are not always bytes received, so the client that got the file may fetch it again for a while. */
export function mayFetchAgain(delivery: Delivery, client: string, now: number): boolean {
  const { resumable, isClosed } = delivery.usage;
  if (isClosed || resumable?.client !== client) return false;
  return now < Date.parse(resumable.until) && !isBudgetSpent(delivery);
}

/** Until when the one who got the last copy may fetch all of it again, if they still may. */
export function downloadAgainUntil(delivery: Delivery, now: number): string | undefined {
  const { resumable } = delivery.usage;
  if (!resumable || !mayFetchAgain(delivery, resumable.client, now)) return undefined;
  return budgetLeft(delivery) >= sizeOf(delivery) ? resumable.until : undefined;
}

/** When the link of a delivered file can serve nothing more, so that its goods may go. */
export function closesAt(delivery: Delivery): number | undefined {
  const { link, receipt, usage } = delivery;
  if (!link || !receipt || usage.isClosed) return undefined;
  const ends = [receipt.deliveredAt, usage.resumable?.until, accessEndsAt(delivery)];
  return Math.max(...ends.filter((end) => end !== undefined).map((end) => Date.parse(end)));
}
