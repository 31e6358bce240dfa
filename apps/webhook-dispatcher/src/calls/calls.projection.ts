import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { logIndexes } from '../logs/log-indexes.js';
import { type Call, CALL_FOLD, type CallEvent, dueAt } from './call.decider.js';

/** A lane for each endpoint: one that hangs ties up its own few slots and no one else's. */
export function laneOf(call: Call): string {
  return `${scopeKey(call)}.${call.endpointDigest}`;
}

export const CALLS: Projection<Call, CallEvent> = {
  name: 'calls',
  fold: CALL_FOLD,
  indexes: logIndexes,
  timer: { lane: laneOf, dueAt },
};
