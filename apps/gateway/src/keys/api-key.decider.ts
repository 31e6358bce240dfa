import type { ApiKey, Merchant, MerchantEvent } from '#libs/contracts';
import { notFound, Refusal, SECOND_MS, timestamp } from '#libs/kernel';
import { grants } from '#libs/permissions';
import { assertNotStronger, type Privileges, refusalOf, statusOf } from './privileges.js';

const MAX_ACTIVE_KEYS = 100;

/** What is stored of a new key's text. */
export interface HashedKey {
  keyId: string;
  keyHash: string;
  hint: string;
}

export function assertUsable(key: ApiKey, ip: string, permission: string, now: number): void {
  const refusal = refusalOf(key, 'API key', ip, now);
  if (refusal) throw refusal;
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
