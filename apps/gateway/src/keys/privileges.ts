import type { ApiKey } from '#libs/contracts';
import { CidrList, Refusal } from '#libs/kernel';
import { ALL_PERMISSIONS, grants } from '#libs/permissions';

/** What a merchant's key or an operator's token may do, and from where. */
export type Privileges = Pick<ApiKey, 'permissions' | 'ipAllowlist'>;

interface Lifetime {
  expiresAt?: string;
  revokedAt?: string;
}

export const FULL_PRIVILEGES: Privileges = { permissions: [ALL_PERMISSIONS], ipAllowlist: [] };

export function statusOf(
  { expiresAt, revokedAt }: Lifetime,
  now: number,
): 'active' | 'revoked' | 'expired' {
  if (revokedAt) return 'revoked';
  return expiresAt === undefined || now < Date.parse(expiresAt) ? 'active' : 'expired';
}

/** Why it does not work now and from there, if it does not. */
export function refusalOf(
  key: Privileges & Lifetime,
  noun: 'API key' | 'token',
  ip: string,
  now: number,
): Refusal | undefined {
  const status = statusOf(key, now);
  if (status === 'revoked') return new Refusal('auth_revoked', `This ${noun} has been revoked.`);
  if (status === 'expired') {
    return new Refusal('auth_expired', `This ${noun} expired at ${String(key.expiresAt)}.`);
  }
  if (key.ipAllowlist.length === 0 || addressesOf(key).has(ip)) return undefined;
  return new Refusal('ip_not_allowed', `This ${noun} may not be used from ${ip}.`, { ip });
}

/** Revoking counts too: a weak key that leaked must not be able to lock its owner out. */
export function assertNotStronger(
  key: Privileges,
  by: Privileges,
  action: string,
  kind: 'key' | 'token' = 'key',
): void {
  const refuse = (field: string, excess: string): never => {
    const message = `A ${kind} cannot ${action} one that is stronger than itself: ${field} ${excess}.`;
    throw new Refusal('insufficient_permissions', message, { field });
  };
  const excess = key.permissions.find((permission) => !grants(by.permissions, permission));
  if (excess) refuse(kind === 'key' ? 'permissions' : 'scopes', `has ${excess}`);
  if (by.ipAllowlist.length === 0) return;
  if (key.ipAllowlist.length === 0 || !addressesOf(by).covers(addressesOf(key))) {
    refuse('ip_whitelist', `reaches beyond ${by.ipAllowlist.join(', ')}`);
  }
}

function addressesOf({ ipAllowlist }: Privileges): CidrList {
  return CidrList.parse(ipAllowlist.join());
}
