import type { Delivery, DeliveryEvent } from '#libs/contracts';
import { DAY_MS, deadline, timestamp } from '#libs/kernel';

/** Without a bound, a link to goods that nobody repairs would be open for ever. */
const WAIT_FOR_REPAIR_MS = 30 * DAY_MS;

export function isSuspended({ link, usage }: Delivery): boolean {
  return link?.isSuspended === true && !usage.isClosed;
}

/** Damaged goods are not the buyer's doing, so the link's time stops running. */
export function suspend({ link, usage }: Delivery, now: number): DeliveryEvent[] {
  if (!link || link.isSuspended || usage.isClosed) return [];
  const expiresAt = timestamp(now + WAIT_FOR_REPAIR_MS);
  return [{ type: 'LinkSuspended', suspendedAt: timestamp(now), expiresAt }];
}

/** The buyer was turned away and has to come back, so the whole lifetime is given again. */
export function resume(delivery: Delivery, now: number): DeliveryEvent[] {
  if (!isSuspended(delivery)) return [];
  const expiresAt = deadline(now, delivery.ttlSeconds);
  return [{ type: 'LinkResumed', resumedAt: timestamp(now), expiresAt }];
}
