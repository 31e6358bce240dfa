import type { EventIn, EventOf } from '#libs/contracts';
import { DEFAULT_TERMS, evolveTerms, type Terms } from '#libs/domain/directory';
import { DAY_MS, existing, timestamp } from '#libs/kernel';
import { ALL_PERMISSIONS } from '#libs/runtime/http';

const KEY_LIFETIME_MS = 365 * DAY_MS;

export type MerchantEvent = EventIn<'merchant'>;

export interface ApiKey {
  id: string;
  livemode: boolean;
  hash: string;
  hint: string;
  label?: string;
  permissions: string[];
  /** Empty allows every address. */
  ipAllowlist: string[];
  issuedAt: string;
  expiresAt: string;
  successorId?: string;
  revokedAt?: string;
}

export interface ModeSecrets {
  livemode: boolean;
  sealedWebhookSecret: string;
  sealedReceiptSecret: string;
  overlapEndsAt?: string;
}

export interface MerchantProfile {
  id: string;
  name: string;
  email?: string;
  createdAt: string;
  /** Unset until the operator has changed them. */
  terms?: Terms;
}

export interface Merchant extends MerchantProfile {
  terms: Terms;
  /** Oldest first. */
  keys: ApiKey[];
  secrets: ModeSecrets[];
}

export function evolve(merchant: Merchant | undefined, event: MerchantEvent): Merchant {
  if (event.type === 'MerchantCreated') {
    const { merchantId: id, name, email, createdAt } = event;
    return { id, name, email, terms: DEFAULT_TERMS, keys: [], secrets: [], createdAt };
  }
  const before = existing(merchant);
  const withKey = (id: string, change: (key: ApiKey) => Partial<ApiKey>): Merchant => ({
    ...before,
    keys: before.keys.map((key) => (key.id === id ? { ...key, ...change(key) } : key)),
  });
  switch (event.type) {
    case 'MerchantTermsChanged':
      return { ...before, terms: evolveTerms(before.terms, event) };
    case 'ApiKeyIssued':
      return { ...before, keys: [...before.keys, issued(event)] };
    case 'ApiKeyRevoked':
      return withKey(event.keyId, () => ({ revokedAt: event.revokedAt }));
    case 'ApiKeyRotated':
      return withKey(event.keyId, ({ expiresAt }) => ({
        successorId: event.successorId,
        expiresAt: event.overlapEndsAt < expiresAt ? event.overlapEndsAt : expiresAt,
      }));
    case 'MerchantSecretsIssued': {
      const { type, ...secrets } = event;
      return { ...before, secrets: [...before.secrets, secrets] };
    }
    case 'WebhookSecretRotated': {
      const { type, ...rotated } = event;
      const secrets = before.secrets.map((s) =>
        s.livemode === event.livemode ? { ...s, ...rotated } : s,
      );
      return { ...before, secrets };
    }
  }
}

function issued(event: EventOf<'ApiKeyIssued'>): ApiKey {
  const { keyId: id, keyHash: hash, livemode, hint, label, ipAllowlist, issuedAt } = event;
  const permissions = event.permissions.length > 0 ? event.permissions : [ALL_PERMISSIONS];
  const expiresAt = timestamp(Date.parse(issuedAt) + KEY_LIFETIME_MS);
  return { id, livemode, hash, hint, label, permissions, ipAllowlist, issuedAt, expiresAt };
}

export function secretsOf({ secrets }: Merchant, livemode: boolean): ModeSecrets {
  return existing(secrets.find((mode) => mode.livemode === livemode));
}
