import { Injectable } from '@nestjs/common';
import { isClientSecret } from '#libs/domain/directory';
import {
  Clock,
  existing,
  hashJson,
  isId,
  newId,
  notFound,
  Refusal,
  secretsEqual,
} from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import type { Principal } from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';
import { merchantIdIn } from '../keys/key-generator.js';
import { assertNotStronger, FULL_PRIVILEGES, refusalOf } from '../keys/privileges.js';
import { actAs } from '../sessions/act-as.js';
import { csrfTokenOf } from '../sessions/cookies.js';
import { newToken, ownerIdIn } from '../sessions/tokens.js';
import { scopesOf } from './grants.js';
import { actorOf, ADMIN_ID, isOperatorId, type Operator, operatorIdIn } from './operator.js';
import * as rules from './session.decider.js';
import { TokenAttempts } from './token-attempts.js';
import { Tokens } from './tokens.js';

const ADMIN: Operator = { id: ADMIN_ID, name: 'Admin token', ...FULL_PRIVILEGES };

type Decide = (state: rules.OperatorSessions | undefined) => rules.SessionEvent[];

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
    const refusal = refusalOf(token, 'token', ip, this.clock.now());
    if (refusal) throw refusal;
    return token;
  }

  /** A session can do what its token or person can do now, and so ends with their access. */
  async findSession(token: string | undefined, ip: string): Promise<ConsoleSession | undefined> {
    const id = ownerIdIn(token ?? '');
    if (!token || !isOperatorId(id)) return undefined;
    const [state, now] = [await this.sessions.load(id), this.clock.now()];
    const session = rules.sessionOf(state, this.hashOf(id, token), now);
    if (!session) return undefined;
    const operator = await this.find(id, state);
    if (!operator || refusalOf(operator, 'token', ip, now)) return undefined;
    const { sessionId } = session;
    return { operator, sessionId, token, csrfToken: csrfTokenOf(token) };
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
    await this.attempts.countSignIn(operator.id);
    const token = newToken(operator.id);
    const session = { sessionId: newId('ses'), tokenHash: this.hashOf(operator.id, token), person };
    await this.record(operator.id, () => rules.signIn(session, this.clock.now()));
    return { operator, sessionId: session.sessionId, token, csrfToken: csrfTokenOf(token) };
  }

  async signOut({ operator, sessionId }: ConsoleSession): Promise<void> {
    await this.record(operator.id, (state) => rules.signOut(state, sessionId, this.clock.now()));
  }

  /** Resolves with the number of sessions that it ended. A weak token must not keep a strong one out. */
  async endSessions(by: Operator, id: string): Promise<number> {
    if (!isOperatorId(id) || !(await this.nameOf(actorOf(id)))) throw notFound('operator', id);
    const target = await this.find(id, await this.sessions.load(id));
    if (target) assertNotStronger(target, by, 'sign out', 'token');
    let ended = 0;
    await this.sessions.execute(id, (state) => {
      ended = rules.openSessions(state, this.clock.now()).length;
      return rules.endAll(state, id, this.clock.now());
    });
    return ended;
  }

  /** For a person whom the provider's latest word lets in no more. */
  async shutOut(id: string): Promise<void> {
    await this.record(id, (state) => rules.endAll(state, id, this.clock.now()));
  }

  private async find(id: string, state?: rules.OperatorSessions): Promise<Operator | undefined> {
    if (isId('tok', id)) return this.tokens.find(id);
    return id === ADMIN_ID ? ADMIN : this.asPerson(id, state?.person);
  }

  private record(id: string, decide: Decide): Promise<unknown> {
    return actAs(actorOf(id), () => this.sessions.execute(id, decide));
  }

  /** It covers the setting that let the operator in, so that changing that ends the session. */
  private hashOf(id: string, token: string): string {
    const { adminToken, oidc } = this.settings;
    if (id === ADMIN_ID) return hashJson([token, adminToken ?? '']);
    return hashJson(isId('op', id) ? [token, oidc?.issuer ?? '', oidc?.clientId ?? ''] : [token]);
  }
}
