import { withProblems } from '#libs/domain/problems';
import { DAY_MS, scopeKey } from '#libs/kernel';
import { fallbackAt, type Projection } from '#libs/runtime/event-sourcing';
import { logIndexes } from '../logs/log-indexes.js';
import { mailIndexes } from '../mail/log/mail-indexes.js';
import { mailLane } from '../mail/mail-lane.js';
import { callProblem } from '../repairs/call-problem.js';
import { type Call, CALL_FOLD, type CallEvent, dueAt } from './call.decider.js';

/** A lane for each endpoint: one that hangs ties up its own few slots and no one else's. */
export function laneOf(call: Call): string {
  return call.mailKind ? mailLane(call) : `${scopeKey(call)}.${call.endpointDigest}`;
}

/** A first attempt is handed over, and its timer is only the fallback. */
function timerOf(call: Call): number | undefined {
  const at = dueAt(call);
  // Or the length of a pause would count as the queue's lag.
  if (at !== undefined && call.releasedAt) return Math.max(at, Date.parse(call.releasedAt));
  return at === undefined || call.attempts > 0 || call.resendsDue?.length ? at : fallbackAt(at);
}

export const CALLS: Projection<Call, CallEvent> = withProblems<Call, CallEvent>(
  {
    name: 'calls',
    version: 4,
    keepFinishedMs: 3 * DAY_MS,
    fold: CALL_FOLD,
    indexes: (call) => (call.mailKind ? mailIndexes(call) : logIndexes(call)),
    timer: { lane: laneOf, dueAt: timerOf },
  },
  { kinds: ['dropped_webhook', 'failing_webhook'], of: callProblem },
);
