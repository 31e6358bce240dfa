import { Injectable } from '@nestjs/common';
import { derivedId, existing } from '#libs/kernel';
import { Settings, Site } from '#libs/runtime/settings';
import { Operators } from '../operators/operators.js';
import { CONSOLE_COOKIE, sessionCookie } from '../sessions/cookies.js';
import { SignIns } from '../sign-in/sign-ins.js';
import type { App } from './attempt.js';
import { SignInFailure } from './failures.js';
import type { Identity } from './identity.js';

/** Decides whom the provider's word lets in, and opens their session. */
@Injectable()
export class OidcSignIns {
  constructor(
    private readonly operators: Operators,
    private readonly members: SignIns,
    private readonly settings: Settings,
    private readonly site: Site,
  ) {}

  assertOpen(app: App): void {
    const { operators = [], merchants = false } = this.settings.oidc ?? {};
    if (!(app === 'operator' ? operators.length > 0 : merchants)) {
      throw new SignInFailure('not_enabled');
    }
  }

  /** Resolves with the session's cookie. */
  open(app: App, identity: Identity): Promise<string> {
    return app === 'operator' ? this.asOperator(identity) : this.asMember(identity);
  }

  private async asMember({ email }: Identity): Promise<string> {
    if (!email) throw new SignInFailure('unverified', 'The provider sent no verified address');
    return sessionCookie(this.site, (await this.members.signInVerified(email)).token);
  }

  private async asOperator({ subject, name, email, groups }: Identity): Promise<string> {
    const { issuer, operators } = existing(this.settings.oidc);
    const named = groups.filter((one) => operators.some(({ group }) => group === one));
    const person = { name, email, groups: named };
    const id = derivedId('op', { issuer, subject });
    const operator = this.operators.asPerson(id, person);
    if (!operator) {
      await this.operators.shutOut(id);
      const isUnverified = !email && operators.every(({ group }) => group === undefined);
      const address = email ? 'a' : 'no';
      const reason = `ITPAY_OIDC_OPERATORS does not name ${id}, who has ${address} verified address and ${groups.length} groups`;
      throw new SignInFailure(isUnverified ? 'unverified' : 'not_allowed', reason);
    }
    const { token } = await this.operators.signIn(operator, person);
    return sessionCookie(this.site, token, CONSOLE_COOKIE);
  }
}
