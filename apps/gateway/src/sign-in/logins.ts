import { Injectable } from '@nestjs/common';
import { lastEventOf } from '#libs/contracts';
import { Clock, Refusal } from '#libs/kernel';
import { Journal, type Repository, retryOnConflict } from '#libs/runtime/event-sourcing';
import { holdsLogin, type LoginClaim } from './sign-in.decider.js';
import { loginIdOf, type Member } from './team.state.js';
import { Teams } from './teams.js';

export interface Login {
  merchantId: string;
  member: Member;
}

/** Leads from an address to the one merchant that it signs in to. */
@Injectable()
export class Logins {
  private readonly claims: Repository<LoginClaim, LoginClaim>;

  constructor(
    journal: Journal,
    private readonly teams: Teams,
    private readonly clock: Clock,
  ) {
    this.claims = journal.repository(lastEventOf('login'));
  }

  async find(address: string): Promise<Login | undefined> {
    const loginId = loginIdOf(address);
    const merchantId = (await this.claims.load(loginId))?.merchantId ?? '';
    const member = (await this.teams.find(merchantId))?.members.find(
      (one) => one.loginId === loginId,
    );
    return member && { merchantId, member };
  }

  /** An address is free again once its member has been removed, or has taken another. */
  async claim(address: string, merchantId: string, linkHash?: string): Promise<void> {
    const loginId = loginIdOf(address);
    await retryOnConflict(async () => {
      const before = await this.claims.loadStream(loginId);
      const other = before.state?.merchantId === merchantId ? undefined : before.state;
      const team = other && (await this.teams.find(other.merchantId));
      if (other && holdsLogin(team, loginId, other, this.clock.now())) {
        const message = 'email already signs in to another merchant. Use another.';
        throw new Refusal('invalid_request', message, { field: 'email', reason: 'other_merchant' });
      }
      if (before.state && !other && linkHash === undefined) return;
      await this.claims.append(loginId, before, [{ type: 'LoginClaimed', merchantId, linkHash }]);
    });
  }
}
