import { sealedAs } from '#libs/contracts';
import type { BuyerKey } from '#libs/domain/buyers';
import { inSeconds, type Scope } from '#libs/kernel';
import type { Keyring } from '#libs/runtime/secrets';
import { type Call, eventIdOf } from '../calls/call.decider.js';
import { excerptOf, isResendDue, presentAttempt } from './attempt.presenter.js';
import type { CallHistory, Resend, AttemptResult } from './call-history.js';
import { logStatus } from './log-indexes.js';
import type {
  WebhookCallView,
  WebhookLogView,
  WebhookResendView,
  WebhookResultView,
} from './log.dto.js';

export function presentLog(call: Call, keyring: Keyring): WebhookLogView {
  const created = inSeconds(call.queuedAt);
  return {
    event_id: eventIdOf(call),
    type: call.eventType,
    endpoint: keyring.open(call.sealedUrl, sealedAs('call-url', call)),
    endpoint_id: call.endpointId,
    service_id: call.serviceId,
    status: logStatus(call),
    attempts: call.attempts,
    last_attempt: call.last?.attemptedAt ?? null,
    last_status_code: call.last?.statusCode ?? null,
    last_error: call.last?.error,
    next_retry_at:
      call.attempts > 0 && !call.heldAt
        ? call.nextAttemptAt && inSeconds(call.nextAttemptAt)
        : undefined,
    dropped_at: call.droppedAt,
    livemode: call.livemode,
    created,
    created_at: created,
  };
}

export function presentCall(
  { call, attempts, resends }: CallHistory,
  keyring: Keyring,
  key: BuyerKey | undefined,
): WebhookCallView {
  return Object.assign(presentLog(call, keyring), {
    attempt_log: attempts.map(({ attempt, retryAt, ...result }) =>
      Object.assign(presentResult(result, call, keyring, key), {
        attempt,
        next_retry_at: retryAt && inSeconds(retryAt),
      }),
    ),
    resends: resends.map((resend) => presentResend(resend, call, keyring, key)),
  });
}

function presentResend(
  resend: Resend,
  call: Call,
  keyring: Keyring,
  key: BuyerKey | undefined,
): WebhookResendView {
  const result = resend.result && presentResult(resend.result, call, keyring, key);
  return {
    replay_id: resend.replayId,
    status: result?.status ?? (isResendDue(call, resend) ? 'pending' : 'cancelled'),
    requested_at: resend.requestedAt,
    result,
  };
}

function presentResult(
  result: AttemptResult,
  owner: Scope,
  keyring: Keyring,
  key: BuyerKey | undefined,
): WebhookResultView {
  return Object.assign(presentAttempt(result), {
    status: result.error === undefined ? 'succeeded' : 'failed',
    endpoint: keyring.open(result.sealedUrl, sealedAs('call-url', owner)),
    status_code: result.statusCode ?? null,
    response_excerpt: key && excerptOf(result, owner, key),
  });
}
