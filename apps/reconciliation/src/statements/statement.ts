import { monthOf, plusMonths } from '../calendar.js';
import { balanceAfter, feesOwedAfter, type Figures, NOTHING, sumOf } from './figures.js';
import type { MonthlyBooks } from './monthly-books.state.js';

/** One currency of a statement. */
export interface Account {
  currency: string;
  /** All earlier months together. */
  before: Figures;
  during: Figures;
}

/** From the first month with anything in it to the present one, newest first. */
export function monthsOf({ months }: MonthlyBooks, now: number): string[] {
  const [first] = Object.keys(months).sort();
  const all: string[] = [];
  for (let month = monthOf(now); first && month >= first; month = plusMonths(month, -1))
    all.push(month);
  return all;
}

/** The currencies in which something happened in that month, or was owed when it began. */
export function accountsOf({ months }: MonthlyBooks, month: string): Account[] {
  const earlier = new Map<string, Figures>();
  for (const [other, posted = {}] of Object.entries(months)) {
    if (other >= month) continue;
    for (const [currency, figures] of Object.entries(posted)) {
      earlier.set(currency, sumOf(earlier.get(currency) ?? {}, figures));
    }
  }
  const owing = [...earlier]
    .filter(([, before]) => Number(feesOwedAfter(before)) || Number(balanceAfter(before)))
    .map(([currency]) => currency);
  const posted = months[month] ?? {};
  return [...new Set([...owing, ...Object.keys(posted)])].sort().map((currency) => ({
    currency,
    before: earlier.get(currency) ?? NOTHING,
    during: posted[currency] ?? NOTHING,
  }));
}
