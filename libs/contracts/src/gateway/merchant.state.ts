import { DAY_MS, existing, timestamp } from '#libs/kernel';
import { ALL_PERMISSIONS } from '#libs/permissions';
import type { EventIn, EventOf } from '../catalogue.js';
import { foldOf } from '../fold.js';
import { type StatusChange, statusChangeOf } from './merchant-status.js';
import { DEFAULT_TERMS, type OperatorTerms, termsAfter } from './terms.js';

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
  /** The secret before the last rotation. It also signs until `overlapEndsAt`. */
  sealedPreviousWebhookSecret?: string;
  overlapEndsAt?: string;
}

/** How buyers reach the merchant. */
export interface SupportContact {
  email?: string;
  url?: string;
  phone?: string;
}

export interface MerchantProfile {
  id: string;
  name: string;
  email?: string;
  createdAt: string;
  /** Unset until the operator has changed them. */
  terms?: OperatorTerms;
  /** Unset while it has no part. */
  support?: SupportContact;
  /** Unset until the operator has suspended or closed it. */
  statusChange?: StatusChange;
}

export interface Merchant extends MerchantProfile {
  terms: OperatorTerms;
  /** Oldest first. */
  keys: ApiKey[];
  secrets: ModeSecrets[];
  /** Each mode is sent the same webhooks, under the same numbers. */
  webhookCount?: number;
}

export const MERCHANT_FOLD = foldOf('merchant', evolve, { version: 1 });

/** The stored documents of the merchant list, which has no use for key hashes and sealed secrets. */
export const MERCHANT_PROFILE_FOLD = foldOf('merchant', evolveProfile);

function evolve(merchant: Merchant | undefined, event: MerchantEvent): Merchant {
  if (event.type === 'MerchantCreated') {
    return { ...evolveProfile(undefined, event), terms: DEFAULT_TERMS, keys: [], secrets: [] };
  }
  const before = existing(merchant);
  const withKey = (id: string, change: (key: ApiKey) => Partial<ApiKey>): Merchant => ({
    ...before,
    keys: before.keys.map((key) => (key.id === id ? { ...key, ...change(key) } : key)),
  });
  switch (event.type) {
    case 'MerchantTermsChanged':
      return { ...before, terms: termsAfter(before.terms, event) };
    case 'MerchantSupportChanged':
      return { ...before, support: supportAfter(event) };
    case 'MerchantSuspended':
    case 'MerchantResumed':
    case 'MerchantClosed':
      return { ...before, statusChange: statusChangeOf(event) };
    case 'WebhookRaised':
      return { ...before, webhookCount: event.sequence };
    case 'MailRequested':
      return before;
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
      const secrets = before.secrets.map((mode) =>
        mode.livemode === event.livemode
          ? { ...mode, ...rotated, sealedPreviousWebhookSecret: mode.sealedWebhookSecret }
          : mode,
      );
      return { ...before, secrets };
    }
  }
}

function evolveProfile(
  profile: MerchantProfile | undefined,
  event: MerchantEvent,
): MerchantProfile {
  switch (event.type) {
    case 'MerchantCreated': {
      const { merchantId: id, name, email, createdAt } = event;
      return { id, name, email, createdAt };
    }
    case 'MerchantTermsChanged':
      return { ...existing(profile), terms: termsAfter(profile?.terms, event) };
    case 'MerchantSupportChanged':
      return { ...existing(profile), support: supportAfter(event) };
    case 'MerchantSuspended':
    case 'MerchantResumed':
    case 'MerchantClosed':
      return { ...existing(profile), statusChange: statusChangeOf(event) };
    case 'WebhookRaised':
    case 'MailRequested':
    case 'ApiKeyIssued':
    case 'ApiKeyRevoked':
    case 'ApiKeyRotated':
    case 'MerchantSecretsIssued':
    case 'WebhookSecretRotated':
      return existing(profile);
  }
}

function supportAfter(event: EventOf<'MerchantSupportChanged'>): SupportContact | undefined {
  const { type, changedAt, ...support } = event;
  return (support.email ?? support.url ?? support.phone) ? support : undefined;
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
