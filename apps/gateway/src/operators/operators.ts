import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { isClientSecret } from '#libs/domain/directory';
import {
  Clock,
  currentContext,
  existing,
  hashJson,
  isId,
  newId,
  notFound,
  Refusal,
  secretsEqual,
  withContext,
} from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import type { Principal } from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';
import { FULL_PRIVILEGES } from '../keys/api-key.decider.js';
import { merchantIdIn } from '../keys/key-generator.js';
import { csrfTokenOf } from '../sign-in/session-cookie.js';
import { scopesOf } from './grants.js';
import { actorOf, ADMIN_ID, isOperatorId, type Operator, operatorIdIn } from './operator.js';
import * as rules from './session.decider.js';
import { TokenAttempts } from './token-attempts.js';
import { refusalOf } from './token.decider.js';
import { Tokens } from './tokens.js';

const ADMIN: Operator = { id: ADMIN_ID, name: 'Admin token', ...FULL_PRIVILEGES };

export interface ConsoleSession {
  operator: Operator;
  sessionId: string;
  /** The cookie's value, which names the operator's stream. */
  token: string;
  csrfToken: string;
}

/** Finds the operator behind a token or a console's session, from the streams and the settings. */
@Injectable()
export class Operators {
  private readonly sessions: Repository<rules.OperatorSessions, rules.SessionEvent>;

  constructor(
    journal: Journal,
    private readonly tokens: Tokens,
    private readonly attempts: TokenAttempts,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {
    this.sessions = journal.repository(rules.SESSIONS_FOLD);
  }

  /** The admin token needs no read, so it works while the event store is down. */
  async withToken(text: string, ip: string): Promise<Operator> {
    const { adminToken } = this.settings;
    if (adminToken !== undefined && secretsEqual(text, adminToken)) {
      await this.attempts.admitAdmin(text, ip);
      return ADMIN;
    }
    const token = await this.tokens.findByText(text);
    if (!token) {
      // A merchant's or a payer's credential is a mistake, and no guess.
      if (!merchantIdIn(text) && !isClientSecret(text)) await this.attempts.countWrong(text, ip);
      throw new Refusal('auth_invalid', "This needs the operator's admin token, or a named token.");
    }
    const refusal = refusalOf(token, ip, this.clock.now());
    if (refusal) throw refusal;
    return token;
  }

  /** A session can do what its token or person can do now, and so ends with their access. */
  async findSession(token: string | undefined, ip: string): Promise<ConsoleSession | undefined> {
    const [id = ''] = token?.split('.', 1) ?? [];
    if (!token || !isOperatorId(id)) return undefined;
    const [state, now] = [await this.sessions.load(id), this.clock.now()];
    const session = rules.sessionOf(state, this.hashOf(id, token), now);
    if (!session) return undefined;
    const named = isId('tok', id) ? await this.tokens.find(id) : undefined;
    if (named && refusalOf(named, ip, now)) return undefined;
    const operator = named ?? (id === ADMIN_ID ? ADMIN : this.asPerson(id, state?.person));
    const { sessionId } = session;
    return operator && { operator, sessionId, token, csrfToken: csrfTokenOf(token) };
  }

  /** Undefined unless the settings give the person a scope. */
  asPerson(id: string, person: rules.Person | undefined): Operator | undefined {
    const permissions = person ? scopesOf(person, this.settings.oidc?.operators ?? []) : [];
    if (!person || permissions.length === 0) return undefined;
    return { id, name: person.name, permissions, ipAllowlist: [] };
  }

  /** The operator whom a request to an admin route was let in as. */
  async behind({ actor, permissions }: Principal): Promise<Operator> {
    const id = operatorIdIn(actor);
    if (isId('tok', id)) return existing(await this.tokens.find(id));
    const name = existing(await this.nameOf(actor));
    return { id, name, permissions: existing(permissions), ipAllowlist: [] };
  }

  /** What people call the actor `admin`, `token:…` or `operator:…`, also after its access has ended. */
  async nameOf(actor: string): Promise<string | undefined> {
    const id = operatorIdIn(actor);
    if (isId('tok', id)) return (await this.tokens.find(id))?.name;
    if (isId('op', id)) return (await this.sessions.load(id))?.person?.name;
    return id === ADMIN_ID ? ADMIN.name : undefined;
  }

  async signIn(operator: Operator, person?: rules.Person): Promise<ConsoleSession> {
    const token = `${operator.id}.${randomBytes(32).toString('base64url')}`;
    const session = { sessionId: newId('ses'), tokenHash: this.hashOf(operator.id, token), person };
    await this.record(operator, () => rules.signIn(session, this.clock.now()));
    return { operator, sessionId: session.sessionId, token, csrfToken: csrfTokenOf(token) };
  }

  async signOut({ operator, sessionId }: ConsoleSession): Promise<void> {
    await this.record(operator, (state) => rules.signOut(state, sessionId, this.clock.now()));
  }

  /** Resolves with the number of sessions that it ended. */
  async endSessions(id: string): Promise<number> {
    if (!isOperatorId(id) || !(await this.nameOf(actorOf(id)))) throw notFound('operator', id);
    let ended = 0;
    await this.sessions.execute(id, (state) => {
      ended = rules.openSessions(state, this.clock.now()).length;
      return rules.endAll(state, id, this.clock.now());
    });
    return ended;
  }

  /** These routes are public, so their requests begin as anonymous. */
  private record(
    { id }: Operator,
    decide: (state: rules.OperatorSessions | undefined) => rules.SessionEvent[],
  ): Promise<unknown> {
    const context = { ...currentContext(), actor: actorOf(id) };
    return withContext(context, () => this.sessions.execute(id, decide));
  }

  /** It covers the setting that let the operator in, so that changing that ends the session. */
  private hashOf(id: string, token: string): string {
    const { adminToken, oidc } = this.settings;
    if (id === ADMIN_ID) return hashJson([token, adminToken ?? '']);
    return hashJson(isId('op', id) ? [token, oidc?.issuer ?? '', oidc?.clientId ?? ''] : [token]);
  }
}
