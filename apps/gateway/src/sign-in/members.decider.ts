import { DAY_MS, notFound, Refusal, timestamp } from '#libs/kernel';
import { grants, type Role, ROLE_PERMISSIONS } from '#libs/permissions';
import { findMember, loginIdOf, type Member, type Team, type TeamEvent } from './team.state.js';

export const MAX_MEMBERS = 100;
const INVITATION_LIFETIME_MS = 7 * DAY_MS;

/** A member or a key that changes the team. */
export interface Manager {
  memberId?: string;
  permissions: readonly string[];
}

export interface Invitation {
  memberId: string;
  email: string;
  role: Role;
  name?: string;
  locale?: string;
  tokenHash: string;
}

export function memberOf(team: Team, id: string): Member {
  const member = findMember(team, id);
  if (!member) throw notFound('member', id);
  return member;
}

export function assertAddressUnused(team: Team, loginId: string, exceptId?: string): void {
  if (team.members.some((one) => one.loginId === loginId && one.id !== exceptId)) {
    const message = 'email belongs to a member of this merchant already.';
    throw new Refusal('invalid_request', message, { field: 'email', reason: 'already_member' });
  }
}

export function invite(team: Team, by: Manager, wanted: Invitation, now: number): TeamEvent[] {
  const loginId = loginIdOf(wanted.email);
  assertMayManage(team, by, wanted.role);
  assertAddressUnused(team, loginId);
  if (team.members.length >= MAX_MEMBERS) {
    const message = `A merchant can have ${MAX_MEMBERS} members, with those invited. Remove one first.`;
    throw new Refusal('limit_reached', message);
  }
  const invitedAt = timestamp(now);
  return [{ type: 'MemberInvited', ...wanted, loginId, invitedAt, ...linkTerms(by, now) }];
}

export function resendInvitation(
  team: Team,
  { id: memberId, role, joinedAt, loginId }: Member,
  by: Manager,
  tokenHash: string,
  now: number,
): TeamEvent[] {
  assertMayManage(team, by, role);
  if (joinedAt) throw new Refusal('invalid_state', 'This member has joined already.');
  if (!loginId) {
    throw new Refusal('invalid_state', "The first owner joins by the operator's sign-in link.");
  }
  return [{ type: 'InvitationResent', memberId, tokenHash, ...linkTerms(by, now) }];
}

export function changeMember(
  team: Team,
  member: Member,
  by: Manager,
  { role = member.role, name = member.name }: { role?: Role; name?: string },
): TeamEvent[] {
  assertMayManage(team, by, member.role);
  assertMayManage(team, by, role);
  const events: TeamEvent[] = [];
  if (role !== member.role) {
    assertOwnerRemains(team, member);
    events.push({
      type: 'MemberRoleChanged',
      memberId: member.id,
      role,
      previousRole: member.role,
    });
  }
  if (name !== member.name) {
    events.push({ type: 'MemberRenamed', memberId: member.id, name });
  }
  return events;
}

export function removeMember(team: Team, member: Member, by: Manager, now: number): TeamEvent[] {
  assertMayManage(team, by, member.role);
  assertOwnerRemains(team, member);
  return [{ type: 'MemberRemoved', memberId: member.id, removedAt: timestamp(now) }];
}

export function resetTotp(team: Team, member: Member, by: Manager): TeamEvent[] {
  assertMayManage(team, by, member.role);
  if (member.id === by.memberId) {
    const message = 'Turn off your own second factor on the Security page, with a code.';
    throw new Refusal('invalid_state', message);
  }
  return member.totp ? [{ type: 'TotpReset', memberId: member.id }] : [];
}

export function requireTotp(team: Team, by: Manager, isRequired: boolean): TeamEvent[] {
  assertMayManage(team, by, 'owner');
  return isRequired === Boolean(team.requiresTotp)
    ? []
    : [{ type: 'TotpRequirementChanged', isRequired }];
}

function linkTerms(by: Manager, now: number): { inviterId?: string; expiresAt: string } {
  return { inviterId: by.memberId, expiresAt: timestamp(now + INVITATION_LIFETIME_MS) };
}

/**
 * An owner may have been removed since their request was let in. A key must cover the role, or it
 * could invite its holder, who would sign in with more than it has.
 */
function assertMayManage(team: Team, { memberId, permissions }: Manager, role: Role): void {
  if (memberId !== undefined && findMember(team, memberId)?.role !== 'owner') {
    throw new Refusal('insufficient_permissions', 'You are no longer an owner.');
  }
  const permission = ROLE_PERMISSIONS[role].find((one) => !grants(permissions, one));
  if (!permission) return;
  const message = `To manage the ${role} role, a key needs all of that role's permissions. This one lacks ${permission}.`;
  throw new Refusal('insufficient_permissions', message, { permission });
}

/** An invitation may never be accepted, so it does not count. */
function assertOwnerRemains(team: Team, leaving: Member): void {
  const owners = team.members.filter(({ role }) => role === 'owner');
  const isInvited = !leaving.joinedAt && leaving.id !== team.firstOwnerId;
  if (leaving.role !== 'owner' || isInvited) return;
  if (owners.some(({ id, joinedAt }) => joinedAt && id !== leaving.id)) return;
  const message = 'This is the last owner. Make another member an owner first.';
  throw new Refusal('invalid_state', message, { reason: 'last_owner' });
}
