import type { RecordedTotal } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import { minus, plus } from '#libs/money';
import { type RefundTotal, withOwedAmounts } from '../ledger/totals.js';

const NAMES = [
  'payments',
  'refunds',
  'lateRows',
  // Net of refunds, as in a day's totals.
  'settlement',
  'fees',
  'owedToMerchant',
  'owedToOperator',
  // What refunds have added to those four.
  'refundedSettlement',
  'refundedFees',
  'refundedToMerchant',
  'refundedToOperator',
  'remittedForFees',
  'remittedForBalance',
  'withdrawn',
] as const;

/** What happened in one currency, as decimals. Amounts are minor units. */
export type Figures = Record<(typeof NAMES)[number], string>;

export const NOTHING = combine({}, {}, plus);

export function sumOf(a: Partial<Figures>, b: Partial<Figures>): Figures {
  return combine(a, b, plus);
}

export function differenceOf(a: Partial<Figures>, b: Partial<Figures>): Figures {
  return combine(a, b, minus);
}

function combine(a: Partial<Figures>, b: Partial<Figures>, operation: typeof plus): Figures {
  const entries = NAMES.map((name) => [name, operation(a[name] ?? 0, b[name] ?? 0)]);
  return Object.fromEntries(entries) as Figures;
}

export function figuresOfTotal(owner: Scope, total: RecordedTotal): Partial<Figures> {
  const { settlement, fees, owedToMerchant, owedToOperator } = withOwedAmounts(owner, total);
  const counts = { payments: String(total.payments), refunds: String(total.refunds) };
  const refunded = total.ofRefunds && figuresOfRefunds(total.ofRefunds);
  return { ...counts, settlement, fees, owedToMerchant, owedToOperator, ...refunded };
}

export function figuresOfRefunds(refunds: RefundTotal): Partial<Figures> {
  return {
    refundedSettlement: refunds.settlement,
    refundedFees: refunds.fees,
    refundedToMerchant: refunds.owedToMerchant,
    refundedToOperator: refunds.owedToOperator,
  };
}

/** Release 0.1.0 recorded only the net amounts of a day with refunds. */
export function lacksRefundTotal({ refunds, ofRefunds }: RecordedTotal): boolean {
  return refunds > 0 && !ofRefunds;
}

export function feesOwedAfter({ owedToOperator, remittedForFees }: Figures): string {
  return minus(owedToOperator, remittedForFees);
}

export function balanceAfter({ owedToMerchant, remittedForBalance, withdrawn }: Figures): string {
  return minus(plus(owedToMerchant, remittedForBalance), withdrawn);
}
