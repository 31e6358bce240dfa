import type { EventIn } from '#libs/contracts';
import { DAY_MS, existing, invalidField, MINUTE_MS, Refusal, timestamp } from '#libs/kernel';
import { DASHBOARD_COOKIE } from '../sessions/cookies.js';
import { isCurrent } from '../sessions/tokens.js';
import { assertAddressUnused } from './members.decider.js';
import {
  findMember,
  type Link,
  loginIdOf,
  type Member,
  type Session,
  type Team,
  type TeamEvent,
} from './team.state.js';

export const LINK_LIFETIME_MS = DAY_MS;
const RESET_LIFETIME_MS = 60 * MINUTE_MS;
const CHALLENGE_LIFETIME_MS = 10 * MINUTE_MS;
/** While so many reset links work, no more are mailed. */
const MAX_OPEN_RESETS = 3;

export type LoginClaim = EventIn<'login'>;
export type NewSession = Pick<Session, 'sessionId' | 'tokenHash'> & { locale?: string };

export interface HeldLink {
  member: Member;
  link: Link;
}

export interface NewPassword {
  sealedHash: string;
  email?: string;
  name?: string;
}

/** The member, and the one of their tokens that has this hash and has not expired. */
function holderOf<Held extends { tokenHash: string; expiresAt: string }>(
  team: Team | undefined,
  tokensOf: (member: Member) => Held[],
  tokenHash: string | undefined,
  now: number,
): [Member, Held] | undefined {
  for (const member of team?.members ?? []) {
    const held = tokensOf(member).find((one) => one.tokenHash === tokenHash);
    if (held && isCurrent(held, now)) return [member, held];
  }
  return undefined;
}

export function findLink(
  team: Team | undefined,
  tokenHash: string | undefined,
  now: number,
): HeldLink | undefined {
  const held = holderOf(team, ({ links }) => links, tokenHash, now);
  return held && { member: held[0], link: held[1] };
}

export function sessionOf(
  team: Team | undefined,
  tokenHash: string,
  now: number,
): { member: Member; session: Session } | undefined {
  const held = holderOf(team, ({ sessions }) => sessions, tokenHash, now);
  return held && { member: held[0], session: held[1] };
}

export function challengedMember(
  team: Team | undefined,
  tokenHash: string,
  now: number,
): Member | undefined {
  return holderOf(team, ({ challenge }) => (challenge ? [challenge] : []), tokenHash, now)?.[0];
}

/**
 * An address is claimed before its member joins, so the claim also holds while its link is usable.
 * An invitation's claim names no link: inviting someone must not keep them from another merchant.
 */
export function holdsLogin(
  team: Team | undefined,
  loginId: string,
  { linkHash }: LoginClaim,
  now: number,
): boolean {
  const isTaken = team?.members.some((one) => one.loginId === loginId && one.joinedAt);
  return Boolean(isTaken) || findLink(team, linkHash, now) !== undefined;
}

/** Whom the operator's link is for, if it names nobody. */
export function defaultOwner(team: Team): Member {
  const owners = team.members.filter(({ role }) => role === 'owner');
  return existing(owners.find(({ id, joinedAt }) => id === team.firstOwnerId || joinedAt));
}

export function requestReset(member: Member, tokenHash: string, now: number): TeamEvent[] {
  const open = member.links.filter((link) => link.purpose === 'reset' && isCurrent(link, now));
  if (!member.joinedAt || open.length >= MAX_OPEN_RESETS) return [];
  const expiresAt = timestamp(now + RESET_LIFETIME_MS);
  return [{ type: 'PasswordResetRequested', memberId: member.id, tokenHash, expiresAt }];
}

/** Only the operator's link lets its holder choose the address. */
export function addressFor({ member, link }: HeldLink, wanted?: string): string | undefined {
  if (wanted === undefined || link.purpose === 'operator') return wanted ?? member.email;
  if (loginIdOf(wanted) === member.loginId) return member.email;
  throw invalidField('email', 'must be the address that this link was sent to');
}

export function setPassword(
  team: Team,
  linkHash: string,
  { sealedHash, email: wanted, name }: NewPassword,
  session: NewSession,
  now: number,
): TeamEvent[] {
  const held = findLink(team, linkHash, now);
  if (!held) throw unusableLink();
  const { member } = held;
  const [memberId, email] = [member.id, addressFor(held, wanted)];
  const loginId = email === undefined ? member.loginId : loginIdOf(email);
  if (loginId) assertAddressUnused(team, loginId, memberId);
  const renamed: TeamEvent[] =
    name && name !== member.name ? [{ type: 'MemberRenamed', memberId, name }] : [];
  return [
    ...renamed,
    ...(memberId === team.firstOwnerId ? [] : joining(member, now)),
    { type: 'PasswordSet', memberId, sealedHash, loginId, email, setAt: timestamp(now) },
    started(member, session, now),
  ];
}

/** The member whose password was checked, unless it has been replaced since. */
export function withPassword(team: Team, { id, sealedHash }: Member): Member {
  const member = findMember(team, id);
  if (!member || member.sealedHash !== sealedHash) throw wrongLogin();
  return member;
}

/** `address` has just been seen to be the member's. */
export function learnAddress({ id: memberId, email }: Member, address?: string): TeamEvent[] {
  return address && !email ? [{ type: 'MemberAddressLearned', memberId, email: address }] : [];
}

/** For an address that single sign-on vouches for. That accepts an invitation, but replaces no second factor. */
export function startVerified(member: Member, session: NewSession, now: number): TeamEvent[] {
  if (member.totp) {
    const expiresAt = timestamp(now + CHALLENGE_LIFETIME_MS);
    const { tokenHash } = session;
    return [{ type: 'SecondFactorRequested', memberId: member.id, tokenHash, expiresAt }];
  }
  if (!member.joinedAt && !member.links.some((link) => isCurrent(link, now))) {
    throw new Refusal('auth_expired', 'Your invitation has expired. Ask an owner to resend it.');
  }
  return [...joining(member, now), started(member, session, now)];
}

export function started({ id: memberId }: Member, session: NewSession, now: number): TeamEvent {
  return {
    type: 'SessionStarted',
    memberId,
    ...session,
    startedAt: timestamp(now),
    expiresAt: timestamp(now + DASHBOARD_COOKIE.lifetimeMs),
  };
}

export function endSessions(
  member: Member | undefined,
  isEnding: (sessionId: string) => boolean,
  now: number,
): TeamEvent[] {
  return (member?.sessions ?? [])
    .filter((session) => isCurrent(session, now) && isEnding(session.sessionId))
    .map(({ sessionId }) => ({
      type: 'SessionEnded',
      memberId: member?.id,
      sessionId,
      endedAt: timestamp(now),
    }));
}

export function wrongLogin(): Refusal {
  return new Refusal('auth_invalid', 'The e-mail address or the password is wrong.');
}

export function sessionEnded(): Refusal {
  return new Refusal('auth_invalid', 'The session has ended. Sign in again.');
}

export function unusableLink(): Refusal {
  return new Refusal(
    'invalid_link',
    'This sign-in link has been used or has expired. If you have set a password, sign in with it. Otherwise ask for a new link.',
  );
}

function joining({ id: memberId, joinedAt }: Member, now: number): TeamEvent[] {
  return joinedAt ? [] : [{ type: 'MemberJoined', memberId, joinedAt: timestamp(now) }];
}
