import { BOOKED_PAYMENT_FOLD, type BookedPayment, type PaymentEvent } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { dateOf } from '../calendar.js';
import { partOf } from './rows.js';

export const LEDGER: Projection<BookedPayment, PaymentEvent> = {
  name: 'ledger',
  fold: BOOKED_PAYMENT_FOLD,
  indexes: ({ terms, movements }) =>
    movements.flatMap((movement) =>
      [scopeKey(terms), dayIndex(terms, dateOf(movement.settledAt))].map((index) => ({
        index,
        part: partOf(movement),
        score: Date.parse(movement.settledAt),
      })),
    ),
};

/** Gives a day's number of rows without counting them. */
export function dayIndex(owner: Scope, date: string): string {
  return `${scopeKey(owner)}:${date}`;
}
