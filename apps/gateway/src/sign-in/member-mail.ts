import { Injectable } from '@nestjs/common';
import {
  type MemberMailBody,
  type MemberMailFacts,
  sealedAs,
  type SecurityChange,
} from '#libs/contracts';
import { existing, newId } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { sendsMail, Settings, Site } from '#libs/runtime/settings';
import { FAILURES_BEFORE_LOCK } from './second-factor.decider.js';
import { evolveTeam, findMember, type Member, type Team, type TeamEvent } from './team.state.js';
import { linkUrl } from './link-url.js';

const CHANGES: Partial<Record<TeamEvent['type'], SecurityChange>> = {
  PasswordChanged: 'password_changed',
  TotpEnabled: 'totp_enabled',
  TotpDisabled: 'totp_disabled',
  TotpReset: 'totp_reset',
  RecoveryCodesReplaced: 'recovery_codes_replaced',
  RecoveryCodeUsed: 'recovery_code_used',
  PasswordSet: 'password_changed',
  MemberRoleChanged: 'role_changed',
  MemberRemoved: 'removed',
};

interface Notice {
  facts: MemberMailFacts;
  to?: string;
  locale?: string;
}

function securityChangeOf(event: TeamEvent, before: Member): SecurityChange | undefined {
  if (!before.joinedAt) return undefined;
  if (event.type !== 'SecondFactorFailed') return CHANGES[event.type];
  return before.totp?.failures === FAILURES_BEFORE_LOCK - 1 ? 'second_factor_locked' : undefined;
}

/** Asks for the mail that a change to a team calls for, in the same append. */
@Injectable()
export class MemberMail {
  readonly isEnabled: boolean;

  constructor(
    settings: Settings,
    private readonly keyring: Keyring,
    private readonly site: Site,
  ) {
    this.isEnabled = sendsMail(settings, { livemode: true });
  }

  /** `token` is that of the link which the events issue, if they do. */
  requestsFor(team: Team, merchantName: string, events: TeamEvent[], token?: string): TeamEvent[] {
    if (!this.isEnabled) return [];
    const after = events.reduce(evolveTeam, team);
    const changes = events.flatMap((event) => {
      const id = 'memberId' in event ? event.memberId : undefined;
      const [was, is] = [findMember(team, id), findMember(after, id)];
      const member = was ?? is;
      const facts = member && this.factsOf(event, member, token);
      // If the operator's link changed the address, the one to warn is the old one.
      return facts ? [{ facts, to: was?.email ?? is?.email, locale: (is ?? member).locale }] : [];
    });
    return [...changes, ...this.newOwnerNotices(team, after)].flatMap(({ facts, to, locale }) =>
      to ? [this.request(team, { ...facts, to, locale, merchantName })] : [],
    );
  }

  /** A new owner can remove the others, and a stolen key is enough to make one. */
  private newOwnerNotices(before: Team, after: Team): Notice[] {
    const url = `${this.site.url}/dashboard/team`;
    const isOwner = ({ role, joinedAt }: Member): boolean => role === 'owner' && Boolean(joinedAt);
    const owners = before.members.filter(isOwner);
    const added = after.members.filter(
      (one) => isOwner(one) && !owners.some(({ id }) => id === one.id),
    );
    return added.flatMap(({ id, email: owner = id }) =>
      owners.map(({ email: to, locale }) => ({
        facts: { kind: 'member_new_owner', owner, url },
        to,
        locale,
      })),
    );
  }

  private factsOf(event: TeamEvent, member: Member, token?: string): MemberMailFacts | undefined {
    const link = ({ expiresAt }: { expiresAt: string }): { url: string; expiresAt: string } => ({
      url: linkUrl(this.site, existing(token)),
      expiresAt,
    });
    if (event.type === 'MemberInvited' || event.type === 'InvitationResent') {
      return { kind: 'member_invitation', role: member.role, ...link(event) };
    }
    if (event.type === 'PasswordResetRequested') {
      return { kind: 'member_password_reset', ...link(event) };
    }
    const change = securityChangeOf(event, member);
    return (
      change && { kind: 'member_security', change, url: `${this.site.url}/dashboard/security` }
    );
  }

  private request({ merchantId }: Team, body: MemberMailBody): TeamEvent {
    const owner = { merchantId, livemode: true };
    return {
      type: 'MailRequested',
      ...owner,
      mailId: newId('mail'),
      kind: body.kind,
      serviceId: '',
      buyerKeyId: '',
      sealedBody: this.keyring.seal(JSON.stringify(body), sealedAs('mail-body', owner)),
    };
  }
}
