import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { type Erasure, ERASURE_FOLD, type ErasureEvent } from './erasure.decider.js';

export const ERASURES: Projection<Erasure, ErasureEvent> = {
  name: 'erasures',
  keepFinishedMs: 0,
  fold: ERASURE_FOLD,
  indexes: (erasure) => [{ index: scopeKey(erasure), score: Date.parse(erasure.requestedAt) }],
  timer: {
    lane: scopeKey,
    dueAt: ({ completedAt, requestedAt }) => (completedAt ? undefined : Date.parse(requestedAt)),
  },
};
