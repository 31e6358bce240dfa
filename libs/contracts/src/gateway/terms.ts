import type { EventOf } from '../catalogue.js';

export const FUNDS_HOLDERS = ['merchant', 'operator'] as const;

export type FundsHolder = (typeof FUNDS_HOLDERS)[number];

export type TermOverrides = NonNullable<EventOf<'MerchantTermsChanged'>['overrides']>;

/** What the operator has set for a merchant. */
export interface OperatorTerms {
  /** Applies in live mode. */
  fundsHeldBy: FundsHolder;
  overrides?: TermOverrides;
}

/** The gateway's settings, for merchants that have no override. */
export interface DefaultTerms {
  /** A decimal. */
  feePercent: string;
  deliveriesPerMinute: number;
  /** Undefined for no limit. */
  storageBytes: number | undefined;
}

export interface TermsInEffect extends DefaultTerms {
  fundsHeldBy: FundsHolder;
}

export const DEFAULT_TERMS: OperatorTerms = { fundsHeldBy: 'merchant' };

export function termsAfter(
  terms: OperatorTerms = DEFAULT_TERMS,
  { fundsHeldBy = terms.fundsHeldBy, overrides = terms.overrides }: EventOf<'MerchantTermsChanged'>,
): OperatorTerms {
  return { fundsHeldBy: fundsHeldBy as FundsHolder, ...(overrides && { overrides }) };
}

export function termsInEffect(
  { terms = DEFAULT_TERMS }: { terms?: OperatorTerms },
  defaults: DefaultTerms,
): TermsInEffect {
  const { fundsHeldBy, overrides } = terms;
  return {
    fundsHeldBy,
    feePercent: overrides?.feePercent ?? defaults.feePercent,
    deliveriesPerMinute: overrides?.deliveriesPerMinute ?? defaults.deliveriesPerMinute,
    storageBytes: overrides?.storageBytes ?? defaults.storageBytes,
  };
}

/** Who holds a payment's money. Payments of release 0.1.0 do not say. */
export function fundsHolderOf(payment: { livemode: boolean; fundsHeldBy?: string }): FundsHolder {
  if (!payment.livemode) return 'operator';
  return (payment.fundsHeldBy as FundsHolder | undefined) ?? 'merchant';
}
