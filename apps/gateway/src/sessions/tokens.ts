import { randomBytes } from 'node:crypto';

export function newSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** A token names its merchant or operator, so it is checked against that one stream. */
export function newToken(ownerId: string, secret = newSecret()): string {
  return `${ownerId}.${secret}`;
}

export function ownerIdIn(token: string): string {
  return token.split('.', 1)[0] ?? '';
}

export function isCurrent({ expiresAt }: { expiresAt: string }, now: number): boolean {
  return now < Date.parse(expiresAt);
}
