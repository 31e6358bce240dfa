import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { dueAt } from './books.decider.js';
import { type Books, type BooksEvent, evolve } from './books.state.js';

export const BOOKS: Projection<Books, BooksEvent> = {
  name: 'books',
  fold: { category: 'books', evolve },
  timer: { lane: scopeKey, dueAt },
};
