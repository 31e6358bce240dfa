import { Injectable } from '@nestjs/common';
import type { EventOf, MerchantMailFacts } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { requestMerchantMail } from './merchant-mail-request.js';

/** `path` is that of its page in the dashboard. */
type News = Pick<MerchantMailFacts & { kind: 'takedown' }, 'object' | 'name' | 'reason'> & {
  path: string;
};

@Injectable()
export class TakedownMail {
  constructor(
    private readonly keyring: Keyring,
    private readonly site: Site,
  ) {}

  /** With no `reason`, it tells that the thing is restored. */
  request(owner: Scope, { path, ...news }: News): EventOf<'MailRequested'> {
    const url = `${this.site.url}/dashboard/${path}`;
    return requestMerchantMail(this.keyring, owner, { kind: 'takedown', url, ...news });
  }
}
