import { DAY_MS, MINUTE_MS, Refusal, SECOND_MS, timestamp } from '#libs/kernel';
import type { Member, TeamEvent } from './team.state.js';

export const FAILURES_BEFORE_LOCK = 5;
const FIRST_LOCK_MS = 5 * MINUTE_MS;

/** What a typed code turned out to be. With neither part, it is nothing. */
export interface Proof {
  step?: number;
  recoveryCodeHash?: string;
}

/**
 * Puts a member's second factor before `events`. A wrong code gives `SecondFactorFailed` in their
 * place, so that guesses are counted on the stream, where no replica or outage loses one.
 */
export function guarded(
  { id: memberId, totp }: Member,
  proof: Proof | undefined,
  events: TeamEvent[],
  now: number,
): TeamEvent[] {
  if (!totp) return events;
  if (!proof) {
    const message = 'Also send code: one from your authenticator app, or a recovery code.';
    throw new Refusal('second_factor_required', message);
  }
  const { step, recoveryCodeHash: codeHash } = proof;
  // These are too long to guess, so someone with the password cannot lock its owner out.
  if (codeHash !== undefined && totp.recoveryCodeHashes.includes(codeHash)) {
    return [{ type: 'RecoveryCodeUsed', memberId, codeHash }, ...events];
  }
  assertNotLocked(totp.lockedUntil, now);
  if (step !== undefined && step > totp.lastStep) {
    return [{ type: 'TotpCodeUsed', memberId, step }, ...events];
  }
  const excess = totp.failures + 1 - FAILURES_BEFORE_LOCK;
  const lockMs = Math.min(FIRST_LOCK_MS * 2 ** excess, DAY_MS);
  const lockedUntil = excess < 0 ? undefined : timestamp(now + lockMs);
  return [{ type: 'SecondFactorFailed', memberId, lockedUntil }];
}

/** Within a session it is no 401, since the session goes on. */
export function wrongCode(as: 'second_factor_required' | 'invalid_request'): Refusal {
  return new Refusal(as, 'code is wrong, or has been used.', {
    field: 'code',
    reason: 'wrong_code',
  });
}

export function assertTotp({ totp }: Member, isWanted: boolean): void {
  if ((totp !== undefined) === isWanted) return;
  throw new Refusal('invalid_state', `Your second factor is ${totp ? 'on already' : 'off'}.`);
}

function assertNotLocked(lockedUntil: string | undefined, now: number): void {
  const seconds = Math.ceil((Date.parse(lockedUntil ?? '') - now) / SECOND_MS);
  if (lockedUntil === undefined || seconds <= 0) return;
  throw new Refusal(
    'rate_limit_exceeded',
    `There have been too many wrong codes. Use a recovery code, or wait until ${lockedUntil}.`,
    { reason: 'second_factor_locked', retry_after: seconds },
    seconds,
  );
}
