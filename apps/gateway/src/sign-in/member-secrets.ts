import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { Keyring } from '#libs/runtime/secrets';
import { recoveryCodeHash, stepOf } from './codes.js';
import { hashPassword, passwordMatches } from './password-hash.js';
import type { Proof } from './second-factor.decider.js';
import type { Member } from './team.state.js';

/** Seals members' password hashes and TOTP secrets, and checks what is typed against them. */
@Injectable()
export class MemberSecrets {
  constructor(private readonly keyring: Keyring) {}

  async sealPassword(merchantId: string, password: string): Promise<string> {
    return this.keyring.seal(await hashPassword(password), contextOf('password-hash', merchantId));
  }

  isPassword(merchantId: string, member: Member | undefined, password: string): Promise<boolean> {
    const sealed = member?.sealedHash;
    const hash = sealed && this.keyring.open(sealed, contextOf('password-hash', merchantId));
    return passwordMatches(password, hash);
  }

  sealTotp(merchantId: string, secret: string): string {
    return this.keyring.seal(secret, contextOf('totp-secret', merchantId));
  }

  proofOf(
    merchantId: string,
    { id, totp }: Member,
    code: string | undefined,
    now: number,
  ): Proof | undefined {
    if (!totp || code === undefined) return undefined;
    const secret = this.keyring.open(totp.sealedSecret, contextOf('totp-secret', merchantId));
    return { step: stepOf(code, secret, now), recoveryCodeHash: recoveryCodeHash(id, code) };
  }
}

function contextOf(kind: 'password-hash' | 'totp-secret', merchantId: string): string {
  return sealedAs(kind, { merchantId, livemode: true });
}
