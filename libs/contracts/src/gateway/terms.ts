import type { EventOf } from '../catalogue.js';

export const FUNDS_HOLDERS = ['merchant', 'operator'] as const;

export type FundsHolder = (typeof FUNDS_HOLDERS)[number];

/** What the operator has set for a merchant. They apply in live mode. */
export interface OperatorTerms {
  fundsHeldBy: FundsHolder;
}

export const DEFAULT_TERMS: OperatorTerms = { fundsHeldBy: 'merchant' };

export function termsAfter(
  terms: OperatorTerms = DEFAULT_TERMS,
  { fundsHeldBy = terms.fundsHeldBy }: EventOf<'MerchantTermsChanged'>,
): OperatorTerms {
  return { fundsHeldBy: fundsHeldBy as FundsHolder };
}

/** Who holds a payment's money. Payments of release 0.1.0 do not say. */
export function fundsHolderOf(payment: { livemode: boolean; fundsHeldBy?: string }): FundsHolder {
  if (!payment.livemode) return 'operator';
  return (payment.fundsHeldBy as FundsHolder | undefined) ?? 'merchant';
}
