import type { Problem } from '#libs/domain/problems';
import { existing, scopeOf } from '#libs/kernel';
import { type Call, eventIdOf, isTest } from '../calls/call.decider.js';
import { logStatus } from '../logs/log-indexes.js';

/** A callback shows as its delivery instead. A paused endpoint is the merchant's own choice. */
export function callProblem(call: Call): Problem | undefined {
  const status = logStatus(call);
  if (status !== 'dropped' && status !== 'retrying') return undefined;
  if (call.dismissedAt || call.deliveryId || call.mailKind || isTest(call)) return undefined;
  return {
    kind: status === 'dropped' ? 'dropped_webhook' : 'failing_webhook',
    ...scopeOf(call),
    objectId: eventIdOf(call),
    subject: call.eventType,
    reason: call.last?.error ?? '',
    since: status === 'dropped' ? existing(call.droppedAt) : call.queuedAt,
    isRetrying: Boolean(call.resendsDue?.length),
  };
}
