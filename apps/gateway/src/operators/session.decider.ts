import { type EventIn, type FieldsOf, type Fold, foldOf } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import { CONSOLE_COOKIE } from '../sessions/cookies.js';
import { isCurrent } from '../sessions/tokens.js';

/** A whole team may share the admin token. */
const MAX_SESSIONS = 50;

export type SessionEvent = EventIn<'operator'>;
export type Session = FieldsOf<'OperatorSignedIn'>;
export type Person = NonNullable<Session['person']>;

export interface OperatorSessions {
  /** As of the latest sign-in. Absent for a token. */
  person?: Person;
  /** Oldest first. */
  sessions: Session[];
}

export const SESSIONS_FOLD: Fold<OperatorSessions, SessionEvent> = {
  ...foldOf('operator', evolve, { version: 1 }),
  ignoresStrays: true,
};

function evolve(
  { person, sessions }: OperatorSessions | undefined = { sessions: [] },
  event: SessionEvent,
): OperatorSessions {
  switch (event.type) {
    case 'OperatorSignedIn':
      return { person: event.person, sessions: [...sessions, event].slice(-MAX_SESSIONS) };
    case 'OperatorSignedOut':
      return { person, sessions: sessions.filter((one) => one.sessionId !== event.sessionId) };
    case 'OperatorSessionsEnded':
      return { person, sessions: [] };
  }
}

export function signIn(
  session: Omit<Session, 'startedAt' | 'expiresAt'>,
  now: number,
): SessionEvent[] {
  const times = {
    startedAt: timestamp(now),
    expiresAt: timestamp(now + CONSOLE_COOKIE.lifetimeMs),
  };
  return [{ type: 'OperatorSignedIn', ...session, ...times }];
}

export function signOut(
  state: OperatorSessions | undefined,
  sessionId: string,
  now: number,
): SessionEvent[] {
  const isOpen = state?.sessions.some((session) => session.sessionId === sessionId);
  return isOpen ? [{ type: 'OperatorSignedOut', sessionId, endedAt: timestamp(now) }] : [];
}

export function endAll(
  state: OperatorSessions | undefined,
  operatorId: string,
  now: number,
): SessionEvent[] {
  if (openSessions(state, now).length === 0) return [];
  return [{ type: 'OperatorSessionsEnded', operatorId, endedAt: timestamp(now) }];
}

export function openSessions(state: OperatorSessions | undefined, now: number): Session[] {
  return (state?.sessions ?? []).filter((session) => isCurrent(session, now));
}

export function sessionOf(
  state: OperatorSessions | undefined,
  tokenHash: string,
  now: number,
): Session | undefined {
  return openSessions(state, now).find((session) => session.tokenHash === tokenHash);
}
