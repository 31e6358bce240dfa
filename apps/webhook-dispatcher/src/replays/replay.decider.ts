import { Refusal } from '#libs/kernel';
import { type Call, canResend, isTest, MAX_RESENDS } from '../calls/call.decider.js';
import { passes } from '../logs/log-indexes.js';

export const MAX_CALLS_PER_REPLAY = 1000;

export interface Selection {
  callIds: string[];
  nextSince?: string;
}

/** `endpointIds` are those that have not been deleted. */
function isReachable({ endpointId }: Call, endpointIds: string[]): boolean {
  return endpointId === undefined || endpointIds.includes(endpointId);
}

/** Every call of one event, or the one to `targetId`, or those with that `status`. */
export function selectOfEvent(
  calls: Call[],
  endpointIds: string[],
  targetId?: string,
  status = 'all',
): Selection {
  const wanted = calls.filter(
    (call) => !targetId || (call.endpointId ?? call.serviceId) === targetId,
  );
  const reachable = wanted.filter((call) => isReachable(call, endpointIds));
  if (reachable.length === 0) {
    throw targetId
      ? new Refusal(
          'not_found',
          `The event did not go to ${targetId}, or that endpoint is deleted.`,
        )
      : new Refusal('invalid_state', 'The event went to no endpoint that still exists.');
  }
  const matching = reachable.filter((call) => status === 'all' || passes(call, { status }));
  if (matching.length === 0) {
    throw new Refusal('invalid_state', `The event has no ${status} call left to replay.`);
  }
  const callIds = matching.filter(canResend).map(({ callId }) => callId);
  if (callIds.length > 0) return { callIds };
  throw new Refusal('limit_reached', `A call can be resent ${MAX_RESENDS} times.`, {
    limit: MAX_RESENDS,
  });
}

/** Takes calls oldest first, and stops between two milliseconds so that the next replay repeats none. */
export function selectOfPeriod(calls: Call[], endpointIds: string[]): Selection {
  const nextSince = calls[MAX_CALLS_PER_REPLAY]?.queuedAt;
  const callIds = calls
    .filter(({ queuedAt }) => nextSince === undefined || queuedAt < nextSince)
    .filter((call) => isReachable(call, endpointIds) && canResend(call) && !isTest(call))
    .map(({ callId }) => callId);
  return { callIds, nextSince };
}

/** The first of the calls that is not being resent already. */
export function selectProbe(calls: Call[]): Selection {
  const call = calls.find((one) => canResend(one) && !one.resendsDue?.length);
  if (call) return { callIds: [call.callId] };
  throw new Refusal(
    'invalid_state',
    'No webhook is waiting for this endpoint. To try it, send a test event.',
  );
}
