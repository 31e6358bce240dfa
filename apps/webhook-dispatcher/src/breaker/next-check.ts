import { MINUTE_MS, SECOND_MS } from '#libs/kernel';
import type { Settings } from '#libs/runtime/settings';
import { type Call, dueAt } from '../calls/call.decider.js';

const MIN_CHECK_MS = SECOND_MS;
const MAX_CHECK_MS = 5 * MINUTE_MS;
const MIN_PAUSES = 10;

/**
 * When a call that finds the breaker open checks again, or undefined once it is as old as its whole
 * schedule. It checks less often the longer it has waited, so that a dead endpoint's backlog is cheap.
 * Its age counts from its endpoint's last resume, so that a pause uses none of it up.
 */
export function nextCheckAt(
  call: Call,
  { webhookRetryMs, webhookBreakerMs }: Pick<Settings, 'webhookRetryMs' | 'webhookBreakerMs'>,
  now: number,
  resumedAt = call.queuedAt,
): number | undefined {
  const scheduleMs = webhookRetryMs.reduce((sum, waitMs) => sum + waitMs, 0);
  const startedAt = Math.max(Date.parse(call.queuedAt), Date.parse(resumedAt));
  const limit = startedAt + Math.max(scheduleMs, MIN_PAUSES * webhookBreakerMs);
  if (now >= limit) return undefined;
  const waitedMs = now - Math.max(dueAt(call) ?? now, startedAt);
  const delayMs = Math.min(Math.max(Math.round(waitedMs / 2), MIN_CHECK_MS), MAX_CHECK_MS);
  return Math.min(now + delayMs, limit);
}
