import { sealedAs } from '#libs/contracts';
import type { BuyerKey } from '#libs/domain/buyers';
import type { Scope } from '#libs/kernel';
import type { Call } from '../calls/call.decider.js';
import type { AttemptResultView } from './attempt.dto.js';
import type { AttemptResult, Resend } from './call-history.js';

export function presentAttempt(
  result: AttemptResult,
): Pick<AttemptResultView, keyof AttemptResultView> {
  return { error: result.error, duration_ms: result.durationMs, attempted_at: result.attemptedAt };
}

/** What the other server answered. */
export function excerptOf(
  { sealedExcerpt }: AttemptResult,
  owner: Scope,
  key: BuyerKey,
): string | undefined {
  return sealedExcerpt && key.open(sealedExcerpt, sealedAs('call-response', owner));
}

export function isResendDue({ resendsDue = [] }: Call, resend: Resend): boolean {
  return resendsDue.some(({ replayId }) => replayId === resend.replayId);
}
