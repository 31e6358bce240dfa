import { Refusal, scopeOf, timestamp } from '#libs/kernel';
import { describeMoney, minus } from '#libs/money';
import type { Books, BooksEvent, Remittance } from '../books/books.state.js';
import { standingsOf, type Unrecorded } from '../books/standing.js';

export const DEBTS = ['fees', 'balance'] as const;

export type Remit = Pick<Remittance, 'amount' | 'currency' | 'settles' | 'reference'>;

export function remittanceOf(books: Books, reference: string): Remittance | undefined {
  return books.remittances?.find((remittance) => remittance.reference === reference);
}

/** An entry is for good, so a mistyped amount or currency has to be caught here. */
export function recordRemittance(
  books: Books,
  unrecorded: Unrecorded,
  remit: Remit,
  now: number,
): BooksEvent[] {
  const { amount, currency, settles, reference } = remit;
  const known = remittanceOf(books, reference);
  if (known?.amount === amount && known.currency === currency && known.settles === settles)
    return [];
  if (known) {
    const message = 'Another remittance has this reference. Give each transfer one of its own.';
    throw new Refusal('invalid_state', message, { field: 'reference' });
  }
  const standing = standingsOf(books, unrecorded).find((one) => one.currency === currency);
  const owed = settles === 'fees' ? standing?.feesOwed : minus(0, standing?.available ?? 0);
  // No transfer can carry the fraction of a minor unit that a debt may have.
  const most = Math.max(0, Math.ceil(Number(owed ?? 0)));
  if (amount > most) {
    const debt = describeMoney({ value: most, currency });
    const message = `amount.value must be at most ${most}: the merchant owes ${debt} ${settles === 'fees' ? 'in fees' : 'on the balance'}.`;
    throw new Refusal('invalid_request', message, { field: 'amount.value' });
  }
  return [{ type: 'RemittanceRecorded', ...scopeOf(books), ...remit, recordedAt: timestamp(now) }];
}
