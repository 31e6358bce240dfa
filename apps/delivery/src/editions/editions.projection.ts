import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { type Edition, EDITION_FOLD, type EditionEvent } from './edition.state.js';

export function editionIndex(owner: Scope, serviceId = '*'): string {
  return `${scopeKey(owner)}:${serviceId}`;
}

export const EDITIONS: Projection<Edition, EditionEvent> = {
  name: 'editions',
  fold: EDITION_FOLD,
  indexes: (edition) =>
    [undefined, edition.serviceId].map((serviceId) => ({
      index: editionIndex(edition, serviceId),
      score: Date.parse(edition.startedAt),
    })),
  timer: {
    lane: scopeKey,
    dueAt: ({ endedAt, updatedAt }) => (endedAt ? undefined : Date.parse(updatedAt)),
  },
};
