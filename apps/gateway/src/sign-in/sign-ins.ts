import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { lastEventOf, type Role, sealedAs } from '#libs/contracts';
import {
  Clock,
  existing,
  isId,
  MINUTE_MS,
  newId,
  Refusal,
  sha256Hex,
  timestamp,
} from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { Journal, type Repository, retryOnConflict } from '#libs/runtime/event-sourcing';
import { enforceRateLimit, networkOf } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { Merchants } from '../merchants/merchants.js';
import { hashPassword, passwordMatches } from './password-hash.js';
import { csrfTokenOf } from './session-cookie.js';
import type { SetPasswordRequest, SignInLinkView, SignInRequest } from './sign-in.dto.js';
import * as rules from './sign-in.decider.js';

const ATTEMPTS = { windowMs: 15 * MINUTE_MS, of: 'attempts to sign in' };
/** The limit for an account is the loosest, so that one attacker cannot lock its owner out. */
const LIMITS = { network: 60, pair: 10, account: 100 };

export interface OpenSession {
  merchantId: string;
  sessionId: string;
  role: Role;
  token: string;
  /** The cookie alone does nothing: a request also needs this, which no other site can read. */
  csrfToken: string;
}

/** A token names its merchant, so it is checked against that one stream. */
function newToken(merchantId: string): string {
  return `${merchantId}.${randomBytes(32).toString('base64url')}`;
}

function merchantIdIn(token: string): string {
  return token.split('.', 1)[0] ?? '';
}

function loginIdOf(login: string): string {
  return sha256Hex(login.trim().toLowerCase());
}

@Injectable()
export class SignIns {
  private readonly signIns: Repository<rules.SignIn, rules.SignInEvent>;
  private readonly logins: Repository<rules.LoginClaim, rules.LoginClaim>;

  constructor(
    journal: Journal,
    private readonly merchants: Merchants,
    private readonly rateLimiter: RateLimiter,
    private readonly keyring: Keyring,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.signIns = journal.repository(rules.SIGN_IN_FOLD);
    this.logins = journal.repository(lastEventOf('login'));
  }

  async issueLink(merchantId: string): Promise<SignInLinkView> {
    await this.merchants.get(merchantId);
    const token = newToken(merchantId);
    const expiresAt = timestamp(this.clock.now() + rules.LINK_LIFETIME_MS);
    await this.signIns.execute(merchantId, () => [
      { type: 'SignInLinkIssued', tokenHash: sha256Hex(token), expiresAt },
    ]);
    // In the fragment, the token reaches no server's log.
    return { url: `${this.site.url}/dashboard/welcome#${token}`, expires_at: expiresAt };
  }

  async setPassword(
    { token, password, email }: SetPasswordRequest,
    ip: string,
  ): Promise<OpenSession> {
    await this.throttle(`network:${networkOf(ip)}`, LIMITS.network);
    const [merchantId, linkHash] = [merchantIdIn(token), sha256Hex(token)];
    rules.assertLinkUsable(await this.load(merchantId), linkHash, this.clock.now());
    const address = email ?? existing(await this.merchants.load(merchantId)).email;
    const loginId = address && loginIdOf(address);
    const sealedHash = this.keyring.seal(
      await hashPassword(password),
      passwordSealContext(merchantId),
    );
    if (loginId) await this.claim(loginId, merchantId, linkHash);
    return this.open(merchantId, (signIn, session, now) =>
      rules.setPassword(signIn, linkHash, { sealedHash, loginId }, session, now),
    );
  }

  async signIn({ login, password }: SignInRequest, ip: string): Promise<OpenSession> {
    const [loginId, network] = [loginIdOf(login), networkOf(ip)];
    await this.throttle(`network:${network}`, LIMITS.network);
    await this.throttle(`pair:${network}:${loginId}`, LIMITS.pair);
    await this.throttle(`account:${loginId}`, LIMITS.account);
    const isById = isId('m', login.trim());
    const merchantId = isById
      ? login.trim()
      : ((await this.logins.load(loginId))?.merchantId ?? '');
    const stored = (await this.load(merchantId))?.password;
    const sealedHash = isById || stored?.loginId === loginId ? stored?.sealedHash : undefined;
    const hash = sealedHash && this.keyring.open(sealedHash, passwordSealContext(merchantId));
    if (!(await passwordMatches(password, hash))) throw rules.wrongLogin();
    return this.open(merchantId, (signIn, session, now) =>
      rules.startSession(signIn, existing(sealedHash), session, now),
    );
  }

  async find(token: string): Promise<OpenSession | undefined> {
    const merchantId = merchantIdIn(token);
    const session = rules.sessionOf(
      await this.load(merchantId),
      sha256Hex(token),
      this.clock.now(),
    );
    return (
      session && {
        merchantId,
        sessionId: session.sessionId,
        role: 'owner',
        token,
        csrfToken: csrfTokenOf(token),
      }
    );
  }

  async end({ merchantId, sessionId }: OpenSession): Promise<void> {
    await this.signIns.execute(merchantId, (signIn) =>
      rules.endSession(signIn, sessionId, this.clock.now()),
    );
  }

  private async open(
    merchantId: string,
    decide: (
      signIn: rules.SignIn | undefined,
      session: rules.NewSession,
      now: number,
    ) => rules.SignInEvent[],
  ): Promise<OpenSession> {
    const [token, sessionId] = [newToken(merchantId), newId('ses')];
    await this.signIns.execute(merchantId, (signIn) =>
      decide(signIn, { sessionId, tokenHash: sha256Hex(token) }, this.clock.now()),
    );
    return { merchantId, sessionId, role: 'owner', token, csrfToken: csrfTokenOf(token) };
  }

  /** An address is free again once its merchant has set a password with another. */
  private claim(loginId: string, merchantId: string, linkHash: string): Promise<unknown> {
    return retryOnConflict(async () => {
      const before = await this.logins.loadStream(loginId);
      const other = before.state?.merchantId === merchantId ? undefined : before.state;
      const signIn = other && (await this.load(other.merchantId));
      if (other && rules.holdsLogin(signIn, loginId, other, this.clock.now())) {
        const message = 'email already signs in to another merchant. Use another.';
        throw new Refusal('invalid_request', message, { field: 'email' });
      }
      return this.logins.append(loginId, before, [{ type: 'LoginClaimed', merchantId, linkHash }]);
    });
  }

  private async load(merchantId: string): Promise<rules.SignIn | undefined> {
    return isId('m', merchantId) ? this.signIns.load(merchantId) : undefined;
  }

  private throttle(key: string, limit: number): Promise<void> {
    return enforceRateLimit(
      this.rateLimiter,
      `signin:${key}`,
      { ...ATTEMPTS, limit },
      this.clock.now(),
    );
  }
}

function passwordSealContext(merchantId: string): string {
  return sealedAs('password-hash', { merchantId, livemode: true });
}
