import type { RecordedTotal } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import { plus } from '#libs/money';
import { type LedgerRow, priceCurrencyOf } from './rows.js';

export type SettlementTotal = RecordedTotal & { owedToMerchant: string; owedToOperator: string };
export type RefundTotal = NonNullable<RecordedTotal['ofRefunds']>;

/** All the live money of release 0.1.0 is held by the merchant, and all the sandbox's by the operator. */
export function withOwedAmounts({ livemode }: Scope, total: RecordedTotal): SettlementTotal {
  return {
    ...total,
    owedToMerchant: total.owedToMerchant ?? (livemode ? '0.00' : total.payout),
    owedToOperator: total.owedToOperator ?? (livemode ? total.fees : '0.00'),
  };
}

export function rowCount(totals: RecordedTotal[]): number {
  return totals.reduce((count, { payments, refunds }) => count + payments + refunds, 0);
}

/** Running totals of rows. Each currency has its own, and no two are ever added together. */
export class RunningTotals {
  private readonly paid = new Map<string, string>();
  private readonly discounted = new Map<string, string>();
  private readonly settled = new Map<string, SettlementTotal>();

  add(rows: LedgerRow[]): void {
    for (const row of rows) {
      const { settlementCurrency: currency } = row;
      const total = this.settled.get(currency);
      const isRefund = row.refundId !== undefined;
      const ofRefunds = isRefund ? withRefund(total?.ofRefunds, row) : total?.ofRefunds;
      addTo(this.paid, row.currency, row.amount);
      if (row.discount) addTo(this.discounted, priceCurrencyOf(row), row.discount.amount);
      this.settled.set(currency, {
        currency,
        payments: (total?.payments ?? 0) + (isRefund ? 0 : 1),
        refunds: (total?.refunds ?? 0) + (isRefund ? 1 : 0),
        settlement: plus(total?.settlement ?? 0, row.settlement),
        fees: plus(total?.fees ?? 0, row.fee),
        payout: plus(total?.payout ?? 0, row.payout),
        owedToMerchant: plus(total?.owedToMerchant ?? 0, row.owedToMerchant),
        owedToOperator: plus(total?.owedToOperator ?? 0, row.owedToOperator),
        ...(ofRefunds && { ofRefunds }),
      });
    }
  }

  payerTotals(): { currency: string; amount: string }[] {
    return listed(this.paid);
  }

  discountTotals(): { currency: string; amount: string }[] {
    return listed(this.discounted);
  }

  settlementTotals(): SettlementTotal[] {
    return [...this.settled.values()].sort(byCurrency);
  }
}

function withRefund(total: RefundTotal | undefined, row: LedgerRow): RefundTotal {
  return {
    settlement: plus(total?.settlement ?? 0, row.settlement),
    fees: plus(total?.fees ?? 0, row.fee),
    owedToMerchant: plus(total?.owedToMerchant ?? 0, row.owedToMerchant),
    owedToOperator: plus(total?.owedToOperator ?? 0, row.owedToOperator),
  };
}

function addTo(sums: Map<string, string>, currency: string, amount: number): void {
  sums.set(currency, plus(sums.get(currency) ?? 0, amount));
}

function listed(sums: Map<string, string>): { currency: string; amount: string }[] {
  return [...sums].map(([currency, amount]) => ({ currency, amount })).sort(byCurrency);
}

function byCurrency(a: { currency: string }, b: { currency: string }): number {
  return a.currency < b.currency ? -1 : 1;
}
