import { Injectable } from '@nestjs/common';
import { Clock, existing, newId, sha256Hex } from '#libs/kernel';
import { Idempotency } from '#libs/runtime/event-sourcing';
import type { IdempotentRequest } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { KeyGenerator } from '../keys/key-generator.js';
import { Merchants } from '../merchants/merchants.js';
import { Attempts } from './attempts.js';
import { Logins } from './logins.js';
import { MemberMail } from './member-mail.js';
import { type InvitationView, type InviteMemberRequest, presentMember } from './member.dto.js';
import { invite, type Manager, memberOf, resendInvitation } from './members.decider.js';
import type { Member, Team } from './team.state.js';
import { type Decide, Teams } from './teams.js';
import { newToken } from '../sessions/tokens.js';
import { linkUrl } from './link-url.js';

@Injectable()
export class Invitations {
  constructor(
    private readonly teams: Teams,
    private readonly merchants: Merchants,
    private readonly logins: Logins,
    private readonly mail: MemberMail,
    private readonly attempts: Attempts,
    private readonly idempotency: Idempotency,
    private readonly keyring: Keyring,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  /** A repeat shows the same link, which is derived from the request's credential as a key is. */
  async send(
    merchantId: string,
    by: Manager & { credential: string },
    request: InviteMemberRequest,
    repeat: IdempotentRequest,
  ): Promise<InvitationView> {
    const generator = new KeyGenerator(this.keyring, by.credential, repeat.key);
    const tokenFor = (id: string): string => newToken(merchantId, generator.secretOf(id));
    const newest = ({ members }: Team): Member => existing(members.at(-1));
    const created = await this.idempotency.create({
      owner: `${generator.owner}.${merchantId}`,
      operation: 'inviteMember',
      key: repeat.key,
      request,
      repository: this.teams.repository,
      describe: (team) => ({ id: newest(team).id }),
      plan: async () => {
        const [{ email, role, name, locale }, memberId] = [request, newId('mem')];
        const token = tokenFor(memberId);
        const decide: Decide = (team, now) =>
          invite(
            team,
            by,
            { memberId, email, role, name, locale, tokenHash: sha256Hex(token) },
            now,
          );
        await this.prepare(await this.teams.get(merchantId), email, decide);
        const merchant = await this.merchants.get(merchantId);
        return {
          id: merchantId,
          decide: (stored) => this.teams.eventsOf(merchant, stored, decide, token),
        };
      },
    });
    const member = newest(repeat.answer(created));
    return this.present(member, tokenFor(member.id));
  }

  async resend(merchantId: string, by: Manager, id: string): Promise<InvitationView> {
    const token = newToken(merchantId);
    const decide: Decide = (team, now) =>
      resendInvitation(team, memberOf(team, id), by, sha256Hex(token), now);
    const before = await this.teams.get(merchantId);
    await this.prepare(before, memberOf(before, id).email ?? '', decide);
    const { team } = await this.teams.change(merchantId, decide, token);
    return this.present(memberOf(team, id), token);
  }

  /** The decision is tried first, so that an invitation which is refused claims no address. */
  private async prepare(team: Team, email: string, decide: Decide): Promise<void> {
    decide(team, this.clock.now());
    await this.attempts.take('invitation', team.merchantId);
    await this.logins.claim(email, team.merchantId);
  }

  private present(member: Member, token: string): InvitationView {
    return Object.assign(presentMember(member, this.clock.now()), {
      invitation_url: linkUrl(this.site, token),
      mailed: this.mail.isEnabled,
    });
  }
}
