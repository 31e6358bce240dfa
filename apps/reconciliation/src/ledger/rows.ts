import {
  type BookedPayment,
  type BookedTerms,
  type FundsHolder,
  fundsHolderOf,
  type LedgerPayment,
  type Movement,
} from '#libs/contracts';
import { existing } from '#libs/kernel';
import { minus } from '#libs/money';

const PAYMENT_PART = 'payment';

export interface LedgerRow extends BookedTerms, Movement {
  /** The wallet's id of the payment, also in a refund's row. */
  transactionId?: string;
  payout: string;
  fundsHeldBy: FundsHolder;
  /** What the row adds to the merchant's balance. */
  owedToMerchant: string;
  owedToOperator: string;
  /** Release 0.1.0 booked it as if the operator held the money. */
  isMisbooked: boolean;
}

export function partOf({ refundId }: Pick<Movement, 'refundId'>): string {
  return refundId ?? PAYMENT_PART;
}

export function quantityOf({ refundId, quantity = 1 }: LedgerRow): number | undefined {
  return refundId === undefined ? quantity : undefined;
}

/** The currency of the price, and so of its discount. */
export function priceCurrencyOf({ askedCurrency, currency }: LedgerRow): string {
  return askedCurrency ?? currency;
}

export function rowOf(
  { terms, movements, billable }: BookedPayment & Partial<Pick<LedgerPayment, 'billable'>>,
  part: string,
): LedgerRow {
  const movement = existing(movements.find((candidate) => partOf(candidate) === part));
  const payout = minus(movement.settlement, movement.fee);
  const fundsHeldBy = fundsHolderOf(terms);
  // A manual refund takes nothing out of the operator's account, and only its fee comes back.
  const held = movement.isManual ? minus(0, movement.fee) : payout;
  return {
    ...terms,
    ...movement,
    transactionId: billable?.entries[0]?.transactionId,
    payout,
    fundsHeldBy,
    owedToMerchant: fundsHeldBy === 'operator' ? held : '0.00',
    owedToOperator: fundsHeldBy === 'merchant' ? movement.fee : '0.00',
    isMisbooked: terms.livemode && !terms.fundsHeldBy && !movement.fundsHeldBy,
  };
}
