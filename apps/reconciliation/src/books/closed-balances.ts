import type { Books, ByCurrency } from '#libs/contracts';
import { minus, plus } from '#libs/money';
import { withOwedAmounts } from '../ledger/totals.js';

/**
 * Who owes whom for the closed days. Those of release 0.1.0 count by who really holds their money,
 * even before the correction is appended, so there is no moment at which it could be withdrawn.
 */
export function closedBalances(books: Books): { available: ByCurrency; feesOwed: ByCurrency } {
  const available = { ...books.available };
  const feesOwed: ByCurrency = {};
  for (const total of Object.values(books.closedDays).flatMap((totals) => totals ?? [])) {
    const { currency, owedToMerchant, owedToOperator } = withOwedAmounts(books, total);
    const excess = minus(total.owedToMerchant ?? total.payout, owedToMerchant);
    available[currency] = minus(available[currency] ?? 0, excess);
    feesOwed[currency] = plus(feesOwed[currency] ?? 0, owedToOperator);
  }
  for (const { currency, amount, settles } of books.remittances ?? []) {
    if (settles === 'fees') feesOwed[currency] = minus(feesOwed[currency] ?? 0, amount);
    else available[currency] = plus(available[currency] ?? 0, amount);
  }
  return { available, feesOwed };
}
