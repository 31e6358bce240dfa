import { Injectable } from '@nestjs/common';
import { Clock, pause, sha256Hex, timestamp } from '#libs/kernel';
import { networkOf } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { Attempts } from './attempts.js';
import { Logins } from './logins.js';
import { MemberMail } from './member-mail.js';
import { memberOf } from './members.decider.js';
import * as rules from './sign-in.decider.js';
import type { SignInLinkView } from './sign-in.dto.js';
import { findMember, normalAddress } from './team.state.js';
import { Teams } from './teams.js';
import { newToken, ownerIdIn } from '../sessions/tokens.js';
import { linkUrl } from './link-url.js';

/** Longer than an append takes, so that the time does not tell who has an account. */
const RESET_REPLY_MS = 400;

/** The links with which a member sets a password. */
@Injectable()
export class SignInLinks {
  constructor(
    private readonly teams: Teams,
    private readonly logins: Logins,
    private readonly mail: MemberMail,
    private readonly attempts: Attempts,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  /** The operator's link. */
  async issue(merchantId: string, memberId?: string): Promise<SignInLinkView> {
    const token = newToken(merchantId);
    const expiresAt = timestamp(this.clock.now() + rules.LINK_LIFETIME_MS);
    await this.teams.change(merchantId, (team) => {
      const { id } = memberId === undefined ? rules.defaultOwner(team) : memberOf(team, memberId);
      return [{ type: 'SignInLinkIssued', memberId: id, tokenHash: sha256Hex(token), expiresAt }];
    });
    return { url: linkUrl(this.site, token), expires_at: expiresAt };
  }

  /** Resolves with whether this gateway sends mail, which is the same for every address. */
  async requestReset(address: string, ip: string): Promise<boolean> {
    if (!this.mail.isEnabled) return false;
    await this.attempts.take('reset', networkOf(ip));
    await Promise.all([this.mailReset(address), pause(RESET_REPLY_MS)]);
    return true;
  }

  async open(token: string, ip: string): Promise<rules.HeldLink & { merchantId: string }> {
    const merchantId = ownerIdIn(token);
    const team = await this.teams.find(merchantId);
    const held = rules.findLink(team, sha256Hex(token), this.clock.now());
    if (held) return { ...held, merchantId };
    await this.attempts.take('network', networkOf(ip));
    this.attempts.failed('invalid_link');
    throw rules.unusableLink();
  }

  private async mailReset(address: string): Promise<void> {
    const login = await this.logins.find(address);
    if (!login) return;
    const token = newToken(login.merchantId);
    await this.teams.change(
      login.merchantId,
      (team, now) => {
        const member = findMember(team, login.member.id);
        if (!member) return [];
        const requested = rules.requestReset(member, sha256Hex(token), now);
        return [...rules.learnAddress(member, normalAddress(address)), ...requested];
      },
      token,
    );
  }
}
