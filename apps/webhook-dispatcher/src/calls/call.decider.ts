import {
  type Deliverables,
  type EventIn,
  type FieldsOf,
  foldOf,
  TEST_WEBHOOK_TYPE,
} from '#libs/contracts';
import { exactTime, existing, HOUR_MS, scopeOf, timestamp } from '#libs/kernel';

export const MAX_RESENDS = 50;
const MAX_RETRY_AFTER_MS = HOUR_MS;

export type CallEvent = EventIn<'call'>;
export type NewCall = Omit<FieldsOf<'CallQueued'>, 'queuedAt'>;

export interface Call extends FieldsOf<'CallQueued'> {
  status: 'pending' | 'succeeded' | 'dropped' | 'cancelled';
  /** Those on the schedule; resends are not among them. */
  attempts: number;
  nextAttemptAt?: string;
  droppedAt?: string;
  /** When the operator took it off the list of problems. Being dropped brings it back. */
  dismissedAt?: string;
  /** Set while it waits for its endpoint to be resumed. */
  heldAt?: string;
  releasedAt?: string;
  /** Why a mail was not sent. */
  cancelReason?: string;
  /** The last attempt or resend. */
  last?: { attemptedAt: string; statusCode?: number; error?: string };
  /** Every replay that has asked for a resend. */
  replayIds?: string[];
  resendsDue?: FieldsOf<'CallResendRequested'>[];
}

/** What is kept of every attempt, however it ends. */
export interface AttemptDetails {
  durationMs: number;
  sealedExcerpt?: string;
  sealedUrl?: string;
}

export type Verdict =
  | { succeeded: true; statusCode: number; sealedResponse?: string; deliverables?: Deliverables }
  | {
      succeeded: false;
      statusCode?: number;
      error: string;
      retryAfterMs?: number;
      sealedExcerpt?: string;
      /** Set if trying again is of no use. */
      final?: { sealedRefusal?: string };
    };

export type Outcome = Verdict & AttemptDetails;

export const CALL_FOLD = foldOf('call', evolve);

function evolve(call: Call | undefined, event: CallEvent): Call {
  if (event.type === 'CallQueued') {
    const { type, ...fields } = event;
    return { ...fields, status: 'pending', attempts: 0, nextAttemptAt: event.queuedAt };
  }
  const before = existing(call);
  const { replayIds = [], resendsDue = [] } = before;
  switch (event.type) {
    case 'CallAttemptFailed':
      return {
        ...withAttempt(before, event),
        attempts: event.attempt,
        nextAttemptAt: event.retryAt,
      };
    case 'CallSucceeded':
      return settled({ ...withAttempt(before, event), attempts: event.attempt }, 'succeeded');
    case 'CallDropped': {
      const { dismissedAt, ...listed } = before;
      return settled({ ...listed, droppedAt: event.droppedAt }, 'dropped');
    }
    case 'CallCancelled': {
      const status = before.status === 'pending' ? 'cancelled' : before.status;
      const why = event.reason && before.status === 'pending' ? { cancelReason: event.reason } : {};
      return settled({ ...before, ...why, resendsDue: [] }, status);
    }
    case 'ProblemDismissed':
      return { ...before, dismissedAt: event.dismissedAt };
    case 'CallHeld':
      return { ...before, heldAt: event.heldAt };
    case 'CallReleased':
      return { ...before, heldAt: undefined, releasedAt: event.releasedAt };
    case 'CallResendRequested': {
      const { type, ...resend } = event;
      // So that a replay frees a call that was damaged when the others were released.
      const { heldAt, ...unheld } = before;
      return {
        ...unheld,
        replayIds: [...replayIds, event.replayId],
        resendsDue: [...resendsDue, resend],
      };
    }
    case 'CallResent': {
      const left = resendsDue.filter(({ replayId }) => replayId !== event.replayId);
      const after = { ...withAttempt(before, event), resendsDue: left };
      return event.error === undefined ? settled(after, 'succeeded') : after;
    }
  }
}

function withAttempt(call: Call, attempt: NonNullable<Call['last']> & AttemptDetails): Call {
  const { attemptedAt, statusCode, error, sealedUrl = call.sealedUrl } = attempt;
  return { ...call, sealedUrl, last: { attemptedAt, statusCode, error } };
}

function settled(call: Call, status: Call['status']): Call {
  return { ...call, status, nextAttemptAt: undefined };
}

/** An event's calls are named after it, and the one to its own service has no suffix. */
export function callIdFor(eventId: string, targetId: string): string {
  return `${eventId}.${targetId}`;
}

export function eventIdOf({ callId }: { callId: string }): string {
  return callId.replace(/\..*/, '');
}

export function dueAt({ nextAttemptAt, resendsDue, heldAt }: Call): number | undefined {
  if (heldAt) return undefined;
  const at = resendsDue?.[0]?.requestedAt ?? nextAttemptAt;
  return at === undefined ? undefined : Date.parse(at);
}

export function queue(call: Call | undefined, fields: NewCall, now: number): CallEvent[] {
  return call ? [] : [{ type: 'CallQueued', ...fields, queuedAt: exactTime(now) }];
}

/** `retryMs` has the wait after each failed attempt; a failure beyond it drops the call. */
export function recordAttempt(
  call: Call,
  attempt: number,
  outcome: Outcome,
  retryMs: number[],
  now: number,
): CallEvent[] {
  if (call.status !== 'pending') return [];
  const { deliveryId } = call;
  const attemptedAt = timestamp(now);
  if (outcome.succeeded) {
    const { succeeded, ...answer } = outcome;
    return [
      { type: 'CallSucceeded', attempt: call.attempts + 1, ...answer, deliveryId, attemptedAt },
    ];
  }
  // Two workers made this attempt; counting both would skip a step of the schedule.
  if (attempt !== call.attempts + 1) return [];
  const { succeeded, retryAfterMs = 0, final, ...answer } = outcome;
  const failed = { type: 'CallAttemptFailed', attempt, ...answer, attemptedAt } as const;
  const scheduledMs = retryMs[attempt - 1];
  if (final || scheduledMs === undefined) {
    const reason = final ? outcome.error : `All ${attempt} attempts failed. ${outcome.error}`;
    const sealedExcerpt = call.itemKey ? outcome.sealedExcerpt : undefined;
    const why = { reason, sealedExcerpt, ...final };
    return [failed, { type: 'CallDropped', deliveryId, ...why, droppedAt: attemptedAt }];
  }
  const waitMs = Math.max(scheduledMs, Math.min(retryAfterMs, MAX_RETRY_AFTER_MS));
  return [{ ...failed, retryAt: exactTime(now + waitMs) }];
}

export function cancel(call: Call, now: number): CallEvent[] {
  return dueAt(call) === undefined
    ? []
    : [{ type: 'CallCancelled', deliveryId: call.deliveryId, cancelledAt: timestamp(now) }];
}

export function isTest({ eventType }: Call): boolean {
  return eventType === TEST_WEBHOOK_TYPE;
}

export function hold(call: Call, now: number): CallEvent[] {
  const { callId, endpointId } = call;
  if (!endpointId || dueAt(call) === undefined) return [];
  return [{ type: 'CallHeld', ...scopeOf(call), callId, endpointId, heldAt: exactTime(now) }];
}

export function release({ heldAt }: Call, now: number): CallEvent[] {
  return heldAt ? [{ type: 'CallReleased', releasedAt: exactTime(now) }] : [];
}

export function canResend({ replayIds = [] }: Call): boolean {
  return replayIds.length < MAX_RESENDS;
}

/** A replay is carried out at least once, and gets one resend however often it asks. */
export function requestResend(call: Call, replayId: string, now: number): CallEvent[] {
  if (call.replayIds?.includes(replayId) || !canResend(call)) return [];
  return [{ type: 'CallResendRequested', replayId, requestedAt: timestamp(now) }];
}

/** A resend that fails leaves the call as it was: it neither uses up a retry nor earns one. */
export function recordResend(
  call: Call,
  replayId: string,
  outcome: Outcome,
  now: number,
): CallEvent[] {
  if (!call.resendsDue?.some((resend) => resend.replayId === replayId)) return [];
  const { statusCode, durationMs, sealedExcerpt, sealedUrl } = outcome;
  const error = outcome.succeeded ? undefined : outcome.error;
  const attemptedAt = timestamp(now);
  return [
    {
      type: 'CallResent',
      replayId,
      statusCode,
      error,
      durationMs,
      sealedExcerpt,
      sealedUrl,
      attemptedAt,
    },
  ];
}
