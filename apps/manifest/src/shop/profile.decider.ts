import type { ShopEvent, ShopProfile } from '#libs/contracts';
import { timestamp } from '#libs/kernel';

/** What is undefined is cleared. */
export function changeProfile(
  profile: ShopProfile | undefined,
  { description, logoId }: ShopProfile,
  now: number,
): ShopEvent[] {
  if (description === profile?.description && logoId === profile?.logoId) return [];
  return [{ type: 'ShopProfileChanged', description, logoId, changedAt: timestamp(now) }];
}
