import { Injectable } from '@nestjs/common';
import { Clock, existing, invalidField, MINUTE_MS, Refusal, sha256Hex } from '#libs/kernel';
import { Attempts } from './attempts.js';
import { newRecoveryCodes, recoveryCodeHash, stepOf } from './codes.js';
import { MemberSecrets } from './member-secrets.js';
import { assertTotp, guarded, wrongCode } from './second-factor.decider.js';
import type { ChangePasswordRequest, EnableTotpRequest } from './security.dto.js';
import { endSessions, sessionEnded, sessionOf } from './sign-in.decider.js';
import type { OpenSession } from './sign-ins.js';
import { findMember, type Member, type TeamEvent } from './team.state.js';
import { Teams } from './teams.js';

/** A member with no password shows that it is them by having only just signed in. */
const FRESH_SESSION_MS = 15 * MINUTE_MS;

/** What members change about their own signing in. A session alone, left open somewhere, is never enough. */
@Injectable()
export class OwnSecurity {
  constructor(
    private readonly teams: Teams,
    private readonly secrets: MemberSecrets,
    private readonly attempts: Attempts,
    private readonly clock: Clock,
  ) {}

  async changePassword(session: OpenSession, request: ChangePasswordRequest): Promise<Member> {
    await this.confirm(session, request.current_password);
    const sealedHash = await this.secrets.sealPassword(session.merchantId, request.password);
    return this.change(session, ({ id: memberId }) => [
      { type: 'PasswordChanged', memberId, sealedHash, keptSessionId: session.sessionId },
    ]);
  }

  endOtherSessions(session: OpenSession): Promise<Member> {
    return this.change(session, (member, now) =>
      endSessions(member, (id) => id !== session.sessionId, now),
    );
  }

  /** Resolves with the recovery codes. */
  async enableTotp(session: OpenSession, request: EnableTotpRequest): Promise<string[]> {
    assertTotp(session.member, false);
    const step = stepOf(request.code, request.secret, this.clock.now());
    if (step === undefined) throw wrongCode('invalid_request');
    await this.confirm(session, request.current_password);
    const sealedSecret = this.secrets.sealTotp(session.merchantId, request.secret);
    const { codes, ...hashed } = recoveryCodesFor(session.member);
    await this.change(session, (member) => {
      assertTotp(member, false);
      const keptSessionId = session.sessionId;
      return [{ type: 'TotpEnabled', ...hashed, sealedSecret, step, keptSessionId }];
    });
    return codes;
  }

  disableTotp(session: OpenSession, code: string): Promise<Member> {
    return this.withCode(session, code, { type: 'TotpDisabled', memberId: session.member.id });
  }

  async replaceRecoveryCodes(session: OpenSession, code: string): Promise<string[]> {
    const { codes, ...hashed } = recoveryCodesFor(session.member);
    await this.withCode(session, code, { type: 'RecoveryCodesReplaced', ...hashed });
    return codes;
  }

  private async withCode(session: OpenSession, code: string, event: TeamEvent): Promise<Member> {
    await this.attempts.take('factor', session.member.id);
    return this.change(session, (member, now) => {
      assertTotp(member, true);
      const proof = this.secrets.proofOf(session.merchantId, member, code, now);
      return guarded(member, proof, [event], now);
    });
  }

  private async change(
    { merchantId, member: { id }, token }: OpenSession,
    decide: (member: Member, now: number) => TeamEvent[],
  ): Promise<Member> {
    const { team, events } = await this.teams.changeAs(merchantId, id, (before, now) => {
      const member = sessionOf(before, sha256Hex(token), now)?.member;
      if (!member) throw sessionEnded();
      return decide(member, now);
    });
    if (events.some(({ type }) => type === 'SecondFactorFailed')) {
      this.attempts.failed('wrong_code');
      throw wrongCode('invalid_request');
    }
    return existing(findMember(team, id));
  }

  private async confirm(
    { merchantId, member, sessionId }: OpenSession,
    password: string | undefined,
  ): Promise<void> {
    if (!member.sealedHash) {
      const { startedAt } = existing(member.sessions.find((one) => one.sessionId === sessionId));
      if (this.clock.now() < Date.parse(startedAt) + FRESH_SESSION_MS) return;
      const message = 'Sign out and sign in again first, to show that it is you.';
      throw new Refusal('invalid_state', message, { reason: 'stale_session' });
    }
    if (password === undefined) throw invalidField('current_password', 'is required');
    await this.attempts.take('confirmation', member.id);
    if (await this.secrets.isPassword(merchantId, member, password)) return;
    this.attempts.failed('wrong_password');
    throw new Refusal('invalid_request', 'current_password is wrong.', {
      field: 'current_password',
      reason: 'wrong_password',
    });
  }
}

function recoveryCodesFor({ id: memberId }: Member): {
  codes: string[];
  memberId: string;
  recoveryCodeHashes: string[];
} {
  const codes = newRecoveryCodes();
  const recoveryCodeHashes = codes.map((code) => recoveryCodeHash(memberId, code));
  return { codes, memberId, recoveryCodeHashes };
}
