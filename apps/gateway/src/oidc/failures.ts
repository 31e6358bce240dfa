import { AuthorizationResponseError, ResponseBodyError } from 'openid-client';
import { messageOf, Refusal, Unavailable } from '#libs/kernel';
import { OutboundError } from '#libs/runtime/outbound';

/** The sign-in page gets one as `sso_error`, and words it. */
export const FAILURES = [
  'not_enabled',
  'expired',
  'denied',
  'unverified',
  'not_allowed',
  'invitation_expired',
  'too_many',
  'provider_down',
  'provider_error',
  'unavailable',
] as const;

export type Failure = (typeof FAILURES)[number];

/** The gateway's own error codes, and then OAuth's. */
const BY_CODE = new Map<string, Failure>([
  ['rate_limit_exceeded', 'too_many'],
  ['auth_expired', 'invitation_expired'],
  ['access_denied', 'denied'],
  ['invalid_grant', 'expired'],
  ['temporarily_unavailable', 'provider_down'],
]);

export class SignInFailure extends Error {
  constructor(
    readonly failure: Failure,
    reason: string = failure,
  ) {
    super(reason);
  }
}

/** The message is for the operator's log. It has no claim, code or token in it. */
export function asFailure(error: unknown): SignInFailure {
  if (error instanceof SignInFailure) return error;
  if (error instanceof Unavailable) return new SignInFailure('unavailable', error.message);
  if (error instanceof Refusal) {
    return new SignInFailure(BY_CODE.get(error.code) ?? 'not_allowed', error.code);
  }
  if (error instanceof AuthorizationResponseError || error instanceof ResponseBodyError) {
    const reason = `The provider answered ${error.error.slice(0, 100)}`;
    return new SignInFailure(BY_CODE.get(error.error) ?? 'provider_error', reason);
  }
  const cause = error instanceof Error ? error.cause : undefined;
  if (cause instanceof OutboundError) return new SignInFailure('provider_down', cause.message);
  const detail =
    cause instanceof Response ? cause.status : cause instanceof Error ? cause.message : undefined;
  const failure = typeof detail === 'number' && detail >= 500 ? 'provider_down' : 'provider_error';
  return new SignInFailure(failure, [messageOf(error), detail].filter(Boolean).join(': '));
}
