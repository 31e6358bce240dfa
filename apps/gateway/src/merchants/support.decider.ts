import type { Merchant, MerchantEvent, SupportContact } from '#libs/contracts';
import { timestamp } from '#libs/kernel';

/** What is undefined is cleared. */
export function changeSupport(
  { support = {} }: Merchant,
  { email, url, phone }: SupportContact,
  now: number,
): MerchantEvent[] {
  if (email === support.email && url === support.url && phone === support.phone) return [];
  return [{ type: 'MerchantSupportChanged', email, url, phone, changedAt: timestamp(now) }];
}
