import type { Books, BooksEvent, Remittance } from '#libs/contracts';
import { Refusal, scopeOf, timestamp } from '#libs/kernel';
import { describeMoney, minus } from '#libs/money';
import { balancesOf, type UnrecordedTotals } from '../books/balances.js';

export const DEBTS = ['fees', 'balance'] as const;

type RecordRemittance = Pick<Remittance, 'amount' | 'currency' | 'settles' | 'reference'>;

export function remittanceOf(books: Books, reference: string): Remittance | undefined {
  return books.remittances?.find((remittance) => remittance.reference === reference);
}

/** An entry cannot be undone, so a mistyped amount or currency has to be caught here. */
export function recordRemittance(
  books: Books,
  unrecorded: UnrecordedTotals,
  command: RecordRemittance,
  now: number,
): BooksEvent[] {
  const { amount, currency, settles, reference } = command;
  const known = remittanceOf(books, reference);
  if (known?.amount === amount && known.currency === currency && known.settles === settles)
    return [];
  if (known) {
    const message = 'Another remittance has this reference. Give each transfer one of its own.';
    throw new Refusal('invalid_state', message, { field: 'reference' });
  }
  const balance = balancesOf(books, unrecorded).find((one) => one.currency === currency);
  const owed = settles === 'fees' ? balance?.feesOwed : minus(0, balance?.available ?? 0);
  // No transfer can carry the fraction of a minor unit that a debt may have.
  const most = Math.max(0, Math.ceil(Number(owed ?? 0)));
  if (amount > most) {
    const debt = describeMoney({ value: most, currency });
    const message = `amount.value must be at most ${most}: the merchant owes ${debt} ${settles === 'fees' ? 'in fees' : 'on the balance'}.`;
    throw new Refusal('invalid_request', message, { field: 'amount.value' });
  }
  return [
    { type: 'RemittanceRecorded', ...scopeOf(books), ...command, recordedAt: timestamp(now) },
  ];
}
