import type { Category, EventIn } from './catalogue.js';

/** How a category's events fold into state. The state is undefined until the first event. */
export interface Fold<State, Event> {
  category: Category;
  /** Returns a new state: the old one may be cached. */
  evolve(state: State | undefined, event: Event): State;
}

/** Ties `evolve` to the catalogue, so that it has to accept every event of the category. */
export function foldOf<Of extends Category, State>(
  category: Of,
  evolve: (state: State | undefined, event: EventIn<Of>) => State,
): Fold<State, EventIn<Of>> {
  return { category, evolve };
}

/** For a stream whose state is simply its last event. */
export function lastEventOf<Of extends Category>(category: Of): Fold<EventIn<Of>, EventIn<Of>> {
  return foldOf<Of, EventIn<Of>>(category, (_, event) => event);
}
