import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { isOpen, type Lookup, LOOKUP_FOLD, type LookupEvent } from './lookup.decider.js';

export const LOOKUPS: Projection<Lookup, LookupEvent> = {
  name: 'lookups',
  keepFinishedMs: 0,
  fold: LOOKUP_FOLD,
  timer: {
    lane: scopeKey,
    dueAt: (lookup) => (isOpen(lookup) ? Date.parse(lookup.requestedAt) : undefined),
  },
};
