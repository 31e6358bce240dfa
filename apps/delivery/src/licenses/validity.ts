import { DAY_MS, Refusal } from '#libs/kernel';
import type { License } from './license.state.js';

/** How long a refund can take to reach an app that stays offline. */
const FILE_LIFETIME_MS = 30 * DAY_MS;
/** The shortest grace period of any plan. */
const FILE_GRACE_MS = DAY_MS;

export const LICENSE_STATUSES = ['active', 'expired', 'revoked'] as const;
export const END_REASONS = ['expired', 'subscription_ended', 'refunded', 'revoked'] as const;
export const INVALID_REASONS = ['unknown_key', 'wrong_service', ...END_REASONS] as const;

export type LicenseStatus = (typeof LICENSE_STATUSES)[number];
export type EndReason = (typeof END_REASONS)[number];
export type InvalidReason = (typeof INVALID_REASONS)[number];

/** Times are in milliseconds, on the real clock. */
export interface Validity {
  /** Set unless it is valid. */
  reason?: EndReason;
  /** When it ends, unless something changes. */
  endsAt?: number;
  /** The end of the paid period, while its subscription is to go on after that. */
  renewsAt?: number;
}

const MESSAGES: Record<InvalidReason, string> = {
  unknown_key: 'No licence has this key. Check how it was typed.',
  wrong_service: 'This licence is for another product.',
  expired: 'This licence has expired.',
  subscription_ended: "This licence's subscription has ended.",
  refunded: 'This licence has been refunded.',
  revoked: 'The seller has revoked this licence.',
};

/** The licence's own terms, on top of what its purchase allows. */
export function validityOf(license: License, purchase: Validity, now: number): Validity {
  const ownEnd = license.expiresAt === undefined ? Infinity : Date.parse(license.expiresAt);
  const endsAt = Math.min(ownEnd, purchase.endsAt ?? Infinity);
  const reason = license.revokedAt
    ? 'revoked'
    : (purchase.reason ?? (now >= ownEnd ? 'expired' : undefined));
  return {
    reason,
    endsAt: endsAt === Infinity ? undefined : endsAt,
    renewsAt: reason ? undefined : purchase.renewsAt,
  };
}

export function statusOf({ reason }: Validity): LicenseStatus {
  if (reason === undefined) return 'active';
  return reason === 'refunded' || reason === 'revoked' ? 'revoked' : 'expired';
}

export function fileExpiresAt(
  { endsAt = Infinity, renewsAt = Infinity }: Validity,
  now: number,
): number {
  return Math.min(now + FILE_LIFETIME_MS, endsAt, Math.max(renewsAt, now) + FILE_GRACE_MS);
}

export function refusalOf(reason: InvalidReason): Refusal {
  return new Refusal(reason === 'unknown_key' ? 'not_found' : 'invalid_state', MESSAGES[reason], {
    reason,
  });
}
