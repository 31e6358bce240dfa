import { type EventIn, foldOf, type MerchantProfile } from '#libs/contracts';
import { derivedId, existing, sha256Hex } from '#libs/kernel';
import type { Role } from '#libs/permissions';

const MAX_SESSIONS = 20;
const MAX_RESET_LINKS = 5;

export type TeamEvent = EventIn<'signin'>;

export const LINK_PURPOSES = ['operator', 'invitation', 'reset'] as const;

/** Whoever holds its token can set the member's password. */
export interface Link {
  purpose: (typeof LINK_PURPOSES)[number];
  tokenHash: string;
  expiresAt: string;
  inviterId?: string;
}

export interface Session {
  sessionId: string;
  tokenHash: string;
  startedAt: string;
  expiresAt: string;
}

export interface Totp {
  sealedSecret: string;
  lastStep: number;
  recoveryCodeHashes: string[];
  /** Wrong codes since the last right one. */
  failures: number;
  lockedUntil?: string;
}

/** What is kept of a member for ever, to name them in the activity log. */
export interface Person {
  id: string;
  email?: string;
  name?: string;
}

export interface Member extends Person {
  role: Role;
  /** The hash of the address that signs in. */
  loginId?: string;
  /** Of their mail. */
  locale?: string;
  createdAt: string;
  joinedAt?: string;
  lastSignInAt?: string;
  sealedHash?: string;
  totp?: Totp;
  /** A single sign-on that waits for a code. */
  challenge?: { tokenHash: string; expiresAt: string };
  links: Link[];
  /** Oldest first. */
  sessions: Session[];
}

export interface Team {
  /** Both are empty until `FirstOwnerNamed`. */
  merchantId: string;
  firstOwnerId: string;
  /** Oldest first. */
  members: Member[];
  removed: Person[];
  requiresTotp?: boolean;
  webhookCount: number;
}

const NEW_TEAM: Team = {
  merchantId: '',
  firstOwnerId: '',
  members: [{ id: '', role: 'owner', createdAt: '', links: [], sessions: [] }],
  removed: [],
  webhookCount: 0,
};

export const TEAM_FOLD = foldOf('signin', evolveTeam, { version: 2 });

export function normalAddress(address: string): string {
  return address.trim().toLowerCase();
}

export function loginIdOf(address: string): string {
  return sha256Hex(normalAddress(address));
}

/** It follows from the merchant's id, so it is the same before and after it is stored. */
export function firstOwnerIdOf(merchantId: string): string {
  return derivedId('mem', { firstOwnerOf: merchantId });
}

/** The team with its first owner named, and the event that does so if the stream lacks it. */
export function named(
  stored: Team | undefined = NEW_TEAM,
  { id, email, createdAt }: MerchantProfile,
): { team: Team; naming: TeamEvent[] } {
  if (stored.merchantId) return { team: stored, naming: [] };
  const { joinedAt, loginId } = existing(stored.members[0]);
  const isTheirs = email !== undefined && (!joinedAt || loginId === loginIdOf(email));
  const event: TeamEvent = {
    type: 'FirstOwnerNamed',
    merchantId: id,
    memberId: firstOwnerIdOf(id),
    email: isTheirs ? email : undefined,
    createdAt,
  };
  return { team: evolveTeam(stored, event), naming: [event] };
}

export function findMember({ members }: Team, id: string | undefined): Member | undefined {
  return members.find((member) => member.id === id);
}

export function evolveTeam(team: Team | undefined = NEW_TEAM, event: TeamEvent): Team {
  switch (event.type) {
    case 'MailRequested':
      return team;
    case 'WebhookRaised':
      return { ...team, webhookCount: event.sequence };
    case 'TotpRequirementChanged':
      return { ...team, requiresTotp: event.isRequired };
    case 'FirstOwnerNamed': {
      const { merchantId, memberId: id, email, createdAt } = event;
      const members = [{ ...existing(team.members[0]), id, email, createdAt }];
      return { ...team, merchantId, firstOwnerId: id, members };
    }
    case 'MemberInvited': {
      const { memberId: id, email, loginId, name, locale, invitedAt: createdAt } = event;
      const links = [linkOf('invitation', event)];
      const member = {
        id,
        email,
        loginId,
        name,
        locale,
        role: event.role as Role,
        createdAt,
        links,
      };
      return { ...team, members: [...team.members, { ...member, sessions: [] }] };
    }
    case 'MemberRemoved': {
      const { id, email, name } = existing(findMember(team, event.memberId));
      const members = withoutInvitationsBy(id, team.members).filter((one) => one.id !== id);
      return { ...team, members, removed: [...team.removed, { id, email, name }] };
    }
    default: {
      const id = event.memberId ?? team.firstOwnerId;
      const isDemoted = event.type === 'MemberRoleChanged' && event.previousRole === 'owner';
      const members = isDemoted ? withoutInvitationsBy(id, team.members) : team.members;
      return {
        ...team,
        members: members.map((one) => (one.id === id ? { ...one, ...changeOf(one, event) } : one)),
      };
    }
  }
}

type MemberEvent = Exclude<
  TeamEvent,
  {
    type:
      | 'MailRequested'
      | 'WebhookRaised'
      | 'FirstOwnerNamed'
      | 'MemberInvited'
      | 'MemberRemoved'
      | 'TotpRequirementChanged';
  }
>;

function changeOf(member: Member, event: MemberEvent): Partial<Member> {
  const only = (id: string): Session[] => member.sessions.filter((one) => one.sessionId === id);
  const withTotp = (change: (totp: Totp) => Partial<Totp>): Partial<Member> => ({
    totp: { ...existing(member.totp), ...change(existing(member.totp)) },
  });
  const unlocked = { failures: 0, lockedUntil: undefined };
  switch (event.type) {
    case 'SignInLinkIssued':
      return { links: [linkOf('operator', event)] };
    case 'InvitationResent':
      return { links: [linkOf('invitation', event)] };
    case 'PasswordResetRequested': {
      const others = member.links.filter(({ purpose }) => purpose !== 'reset');
      const resets = member.links.filter(({ purpose }) => purpose === 'reset');
      return { links: [...others, ...[...resets, linkOf('reset', event)].slice(-MAX_RESET_LINKS)] };
    }
    case 'MemberJoined':
      return { joinedAt: event.joinedAt, links: [] };
    case 'MemberAddressLearned':
      return { email: event.email };
    case 'MemberRoleChanged':
      return { role: event.role as Role };
    case 'MemberRenamed':
      return { name: event.name };
    case 'PasswordSet': {
      const { sealedHash, loginId, email, setAt } = event;
      const joinedAt = member.joinedAt ?? setAt;
      return {
        sealedHash,
        loginId,
        email,
        joinedAt,
        links: [],
        sessions: [],
        challenge: undefined,
      };
    }
    case 'PasswordChanged':
      return { sealedHash: event.sealedHash, links: [], sessions: only(event.keptSessionId) };
    case 'SessionStarted': {
      const { sessionId, tokenHash, startedAt, expiresAt } = event;
      const sessions = [...member.sessions, { sessionId, tokenHash, startedAt, expiresAt }];
      return {
        sessions: sessions.slice(-MAX_SESSIONS),
        lastSignInAt: startedAt,
        locale: event.locale ?? member.locale,
        challenge: undefined,
      };
    }
    case 'SessionEnded':
      return { sessions: member.sessions.filter((one) => one.sessionId !== event.sessionId) };
    case 'SecondFactorRequested':
      return { challenge: { tokenHash: event.tokenHash, expiresAt: event.expiresAt } };
    case 'TotpEnabled': {
      const { sealedSecret, step: lastStep, recoveryCodeHashes } = event;
      const totp = { sealedSecret, lastStep, recoveryCodeHashes, failures: 0 };
      return { totp, sessions: only(event.keptSessionId) };
    }
    case 'TotpDisabled':
      return { totp: undefined, challenge: undefined };
    case 'TotpReset':
      return { totp: undefined, challenge: undefined, sessions: [] };
    case 'RecoveryCodesReplaced':
      return withTotp(() => ({ recoveryCodeHashes: event.recoveryCodeHashes }));
    case 'TotpCodeUsed':
      return withTotp(() => ({ ...unlocked, lastStep: event.step }));
    case 'RecoveryCodeUsed':
      return withTotp(({ recoveryCodeHashes }) => ({
        ...unlocked,
        recoveryCodeHashes: recoveryCodeHashes.filter((hash) => hash !== event.codeHash),
      }));
    case 'SecondFactorFailed':
      return withTotp(({ failures }) => ({
        failures: failures + 1,
        lockedUntil: event.lockedUntil,
      }));
  }
}

function linkOf(
  purpose: Link['purpose'],
  { tokenHash, expiresAt, inviterId }: Omit<Link, 'purpose'>,
): Link {
  return { purpose, tokenHash, expiresAt, inviterId };
}

/** An inviter was shown the link, and could come back in with it. */
function withoutInvitationsBy(inviterId: string, members: Member[]): Member[] {
  return members.map((member) => ({
    ...member,
    links: member.links.filter((link) => link.inviterId !== inviterId),
  }));
}
