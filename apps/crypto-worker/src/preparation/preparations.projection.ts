import {
  type Preparation,
  PREPARATION_DOCUMENT_FOLD,
  type PreparationEvent,
} from '#libs/contracts';
import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { dueAt } from './preparation.decider.js';

export const PREPARATIONS: Projection<Preparation, PreparationEvent> = {
  name: 'preparations',
  fold: PREPARATION_DOCUMENT_FOLD,
  timer: { lane, dueAt },
};

/** A merchant's slow source must not hold up the encryption of its uploads. */
function lane(order: Preparation): string {
  const work = order.sealedSourceUrl ? 'fetch' : 'encrypt';
  return `${scopeKey(order)}.${work}`;
}
