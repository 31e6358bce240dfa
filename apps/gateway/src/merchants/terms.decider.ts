import type { Terms } from '#libs/domain/directory';
import { timestamp } from '#libs/kernel';
import type { Merchant, MerchantEvent } from './merchant.state.js';

/** What is undefined stays as it is. */
export function changeTerms(
  { terms }: Merchant,
  { fundsHeldBy = terms.fundsHeldBy }: Partial<Terms>,
  now: number,
): MerchantEvent[] {
  if (fundsHeldBy === terms.fundsHeldBy) return [];
  return [{ type: 'MerchantTermsChanged', fundsHeldBy, changedAt: timestamp(now) }];
}
