import {
  ALL_PERMISSIONS,
  type ApiKey,
  grants,
  type Merchant,
  type MerchantEvent,
} from '#libs/contracts';
import { CidrList, notFound, Refusal, SECOND_MS, timestamp } from '#libs/kernel';

const MAX_ACTIVE_KEYS = 100;

export type Privileges = Pick<ApiKey, 'permissions' | 'ipAllowlist'>;

/** What is stored of a new key's text. */
export interface HashedKey {
  keyId: string;
  keyHash: string;
  hint: string;
}

export const FULL_PRIVILEGES: Privileges = { permissions: [ALL_PERMISSIONS], ipAllowlist: [] };

export function statusOf(key: ApiKey, now: number): 'active' | 'revoked' | 'expired' {
  if (key.revokedAt) return 'revoked';
  return now < Date.parse(key.expiresAt) ? 'active' : 'expired';
}

export function assertUsable(key: ApiKey, ip: string, permission: string, now: number): void {
  const status = statusOf(key, now);
  if (status === 'revoked') throw new Refusal('auth_revoked', 'This API key has been revoked.');
  if (status === 'expired') {
    throw new Refusal('auth_expired', `This API key expired at ${key.expiresAt}.`);
  }
  if (key.ipAllowlist.length > 0 && !addressesOf(key).has(ip)) {
    throw new Refusal('ip_not_allowed', `This API key may not be used from ${ip}.`, { ip });
  }
  if (!grants(key.permissions, permission)) {
    const message = `This API key lacks the permission ${permission}.`;
    throw new Refusal('insufficient_permissions', message, { permission });
  }
}

export function keyOf({ keys }: Merchant, livemode: boolean, id: string): ApiKey {
  const key = keys.find((candidate) => candidate.id === id && candidate.livemode === livemode);
  if (!key) throw notFound('API key', id);
  return key;
}

export function issueKey(
  { keys }: Merchant,
  by: Privileges,
  wanted: HashedKey & Privileges & { livemode: boolean; label?: string },
  now: number,
): MerchantEvent[] {
  assertNotStronger(wanted, by, 'create');
  const active = keys.filter(
    (key) => key.livemode === wanted.livemode && statusOf(key, now) === 'active',
  );
  if (active.length >= MAX_ACTIVE_KEYS) {
    throw new Refusal(
      'limit_reached',
      `A mode can have ${MAX_ACTIVE_KEYS} active keys. Revoke one first.`,
    );
  }
  return [{ type: 'ApiKeyIssued', ...wanted, issuedAt: timestamp(now) }];
}

export function revokeKey(key: ApiKey, by: Privileges, now: number): MerchantEvent[] {
  assertNotStronger(key, by, 'revoke');
  return key.revokedAt ? [] : [{ type: 'ApiKeyRevoked', keyId: key.id, revokedAt: timestamp(now) }];
}

export function rotateKey(
  merchant: Merchant,
  key: ApiKey,
  by: Privileges,
  { overlapSeconds, ...hashed }: HashedKey & { overlapSeconds: number },
  now: number,
): MerchantEvent[] {
  assertNotStronger(key, by, 'rotate');
  if (key.revokedAt ?? key.successorId) {
    const cause = key.successorId
      ? `was already rotated to ${key.successorId}`
      : 'has been revoked';
    throw new Refusal('invalid_state', `This API key ${cause}.`);
  }
  const { livemode, label, permissions, ipAllowlist } = key;
  const overlapEndsAt = timestamp(now + overlapSeconds * SECOND_MS);
  return [
    ...issueKey(merchant, by, { ...hashed, livemode, label, permissions, ipAllowlist }, now),
    { type: 'ApiKeyRotated', keyId: key.id, successorId: hashed.keyId, overlapEndsAt },
  ];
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

export function addressesOf({ ipAllowlist }: Privileges): CidrList {
  return CidrList.parse(ipAllowlist.join());
}
