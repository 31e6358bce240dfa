import { type Books, BOOKS_FOLD, type BooksEvent } from '#libs/contracts';
import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { dueAt } from './books.decider.js';

export const BOOKS: Projection<Books, BooksEvent> = {
  name: 'books',
  fold: BOOKS_FOLD,
  timer: { lane: scopeKey, dueAt },
};
