import type { Merchant, MerchantEvent, OperatorTerms } from '#libs/contracts';
import { timestamp } from '#libs/kernel';

/** What is undefined stays as it is. */
export function changeTerms(
  { terms }: Merchant,
  { fundsHeldBy = terms.fundsHeldBy }: Partial<OperatorTerms>,
  now: number,
): MerchantEvent[] {
  if (fundsHeldBy === terms.fundsHeldBy) return [];
  return [{ type: 'MerchantTermsChanged', fundsHeldBy, changedAt: timestamp(now) }];
}
