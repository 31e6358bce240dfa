import { Injectable } from '@nestjs/common';
import { Clock, existing, isId, newId, Refusal, sha256Hex } from '#libs/kernel';
import { networkOf } from '#libs/runtime/http';
import { Attempts } from './attempts.js';
import { type Login, Logins } from './logins.js';
import { MemberSecrets } from './member-secrets.js';
import { guarded, wrongCode } from './second-factor.decider.js';
import { csrfTokenOf } from '../sessions/cookies.js';
import { SignInLinks } from './sign-in-links.js';
import * as rules from './sign-in.decider.js';
import type { SetPasswordRequest, SignInRequest } from './sign-in.dto.js';
import {
  findMember,
  loginIdOf,
  type Member,
  normalAddress,
  type Team,
  type TeamEvent,
} from './team.state.js';
import { Teams } from './teams.js';
import { newToken, ownerIdIn } from '../sessions/tokens.js';

export interface OpenSession extends Login {
  sessionId: string;
  token: string;
  /** The cookie alone does nothing: a request also needs this, which no other site can read. */
  csrfToken: string;
  /** The team requires a second factor, which the member lacks. */
  mustSetUpTotp: boolean;
}

@Injectable()
export class SignIns {
  constructor(
    private readonly teams: Teams,
    private readonly logins: Logins,
    private readonly links: SignInLinks,
    private readonly secrets: MemberSecrets,
    private readonly attempts: Attempts,
    private readonly clock: Clock,
  ) {}

  async setPassword(
    { token, password, email, name, code, locale }: SetPasswordRequest,
    ip: string,
  ): Promise<OpenSession> {
    const held = await this.links.open(token, ip);
    const [{ merchantId }, linkHash] = [held, sha256Hex(token)];
    await this.attempts.take('link', linkHash);
    const address = rules.addressFor(held, email);
    const sealedHash = await this.secrets.sealPassword(merchantId, password);
    if (address) await this.logins.claim(address, merchantId, linkHash);
    return this.open(held, code, (team, session, now) =>
      rules.setPassword(team, linkHash, { sealedHash, email, name }, { ...session, locale }, now),
    );
  }

  async signIn(
    { login: typed, password, code, locale }: SignInRequest,
    ip: string,
  ): Promise<OpenSession> {
    const [loginId, network] = [loginIdOf(typed), networkOf(ip)];
    await this.attempts.take('network', network);
    await this.attempts.take('pair', `${network}:${loginId}`);
    await this.attempts.take('account', loginId);
    const address = isId('m', typed.trim()) ? undefined : normalAddress(typed);
    const login = await (address ? this.logins.find(address) : this.firstOwnerOf(typed.trim()));
    const isRight = await this.secrets.isPassword(login?.merchantId ?? '', login?.member, password);
    if (!login || !isRight) {
      this.attempts.failed('wrong_password');
      throw rules.wrongLogin();
    }
    return this.open(login, code, (team, session, now) => {
      const member = rules.withPassword(team, login.member);
      return [
        ...rules.learnAddress(member, address),
        rules.started(member, { ...session, locale }, now),
      ];
    });
  }

  /**
   * For an address that single sign-on vouches for. The token goes in the session's cookie. If the
   * member has a second factor, it opens nothing until `answerChallenge` has had a code.
   */
  async signInVerified(email: string): Promise<{ token: string }> {
    const unknown = new Refusal('auth_invalid', "That address belongs to no merchant's member.");
    const login = await this.logins.find(email);
    if (!login) throw unknown;
    const { merchantId, member } = login;
    if (!member.joinedAt) await this.logins.claim(email, merchantId, member.links[0]?.tokenHash);
    const token = newToken(merchantId);
    await this.teams.changeAs(merchantId, member.id, (team, now) => {
      const latest = findMember(team, member.id);
      if (!latest) throw unknown;
      const opened = rules.startVerified(latest, newSession(token), now);
      return [...rules.learnAddress(latest, normalAddress(email)), ...opened];
    });
    return { token };
  }

  async findChallenged(token: string): Promise<Login | undefined> {
    const merchantId = ownerIdIn(token);
    const team = await this.teams.find(merchantId);
    const member = rules.challengedMember(team, sha256Hex(token), this.clock.now());
    return member && { merchantId, member };
  }

  async answerChallenge(token: string, code: string): Promise<OpenSession> {
    const login = await this.findChallenged(token);
    if (!login) throw rules.sessionEnded();
    return this.open(login, code, (team, session, now) => {
      const member = rules.challengedMember(team, sha256Hex(token), now);
      if (!member) throw rules.sessionEnded();
      return [rules.started(member, session, now)];
    });
  }

  async find(token: string): Promise<OpenSession | undefined> {
    return this.sessionIn(await this.teams.find(ownerIdIn(token)), token);
  }

  async end({ merchantId, member, sessionId }: OpenSession): Promise<void> {
    await this.teams.changeAs(merchantId, member.id, (team, now) =>
      rules.endSessions(findMember(team, member.id), (id) => id === sessionId, now),
    );
  }

  /** `decide` refuses unless the member still exists. Every way in passes the second factor here. */
  private async open(
    { merchantId, member: { id } }: Login,
    code: string | undefined,
    decide: (team: Team, session: rules.NewSession, now: number) => TeamEvent[],
  ): Promise<OpenSession> {
    const token = newToken(merchantId);
    const { team } = await this.teams.changeAs(merchantId, id, (before, now) => {
      const events = decide(before, newSession(token), now);
      const member: Member = existing(findMember(before, id));
      return guarded(member, this.secrets.proofOf(merchantId, member, code, now), events, now);
    });
    const session = this.sessionIn(team, token);
    if (session) return session;
    this.attempts.failed('wrong_code');
    throw wrongCode('second_factor_required');
  }

  private sessionIn(team: Team | undefined, token: string): OpenSession | undefined {
    const found = rules.sessionOf(team, sha256Hex(token), this.clock.now());
    if (!team || !found) return undefined;
    const { member, session } = found;
    return {
      merchantId: team.merchantId,
      member,
      sessionId: session.sessionId,
      token,
      csrfToken: csrfTokenOf(token),
      mustSetUpTotp: Boolean(team.requiresTotp) && !member.totp,
    };
  }

  private async firstOwnerOf(merchantId: string): Promise<Login | undefined> {
    const team = await this.teams.find(merchantId);
    const member = team && findMember(team, team.firstOwnerId);
    return member && { merchantId, member };
  }
}

function newSession(token: string): rules.NewSession {
  return { sessionId: newId('ses'), tokenHash: sha256Hex(token) };
}
