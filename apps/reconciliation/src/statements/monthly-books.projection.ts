import type { BooksEvent } from '#libs/contracts';
import type { Projection } from '#libs/runtime/event-sourcing';
import { MONTHLY_BOOKS_FOLD, type MonthlyBooks } from './monthly-books.state.js';

/** Every merchant that has books in that mode. */
export function modeIndex(livemode: boolean): string {
  return livemode ? 'live' : 'test';
}

export const MONTHLY_BOOKS: Projection<MonthlyBooks, BooksEvent> = {
  name: 'statements',
  fold: MONTHLY_BOOKS_FOLD,
  indexes: ({ books }) => [{ index: modeIndex(books.livemode), score: 0 }],
  merchantOf: ({ books }) => books.merchantId,
};
