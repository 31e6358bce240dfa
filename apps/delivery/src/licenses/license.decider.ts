import { LICENSE_WEBHOOKS, type WebhookType } from '#libs/contracts';
import { Refusal, timestamp } from '#libs/kernel';
import { type Activation, activationOf, type License, type LicenseEvent } from './license.state.js';
import { refusalOf, statusOf, type Validity } from './validity.js';

/** Also for a licence that sets no limit, since all of its seats are in one state. */
export const MAX_ACTIVATIONS = 10_000;

export type Terms = Pick<License, 'maxActivations' | 'expiresAt'>;

export function activate(
  license: License,
  { reason }: Validity,
  activation: Omit<Activation, 'activatedAt'>,
  now: number,
): LicenseEvent[] {
  if (reason) throw refusalOf(reason);
  if (activationOf(license, activation.activationId)) return [];
  const { maxActivations: limit = MAX_ACTIVATIONS, activations } = license;
  if (activations.length >= limit) {
    const message = `This licence has no free seat: it allows ${limit}. Deactivate another instance first.`;
    throw new Refusal('activation_limit', message, { max_activations: limit });
  }
  return [{ type: 'LicenseActivated', ...activation, activatedAt: timestamp(now) }];
}

/** Works in any status, so that a buyer can always give a seat back. */
export function deactivate(license: License, activationId: string, now: number): LicenseEvent[] {
  if (!activationOf(license, activationId)) return [];
  return [{ type: 'LicenseDeactivated', activationId, deactivatedAt: timestamp(now) }];
}

/** A lower limit takes no seat away. It only stops new activations. */
export function update(license: License, changes: Terms, now: number): LicenseEvent[] {
  const { maxActivations, expiresAt } = { ...license, ...changes };
  if (maxActivations === license.maxActivations && expiresAt === license.expiresAt) return [];
  return [{ type: 'LicenseUpdated', maxActivations, expiresAt, updatedAt: timestamp(now) }];
}

export function expireNow(license: License, now: number): LicenseEvent[] {
  const expiresAt = timestamp(now);
  return license.expiresAt && license.expiresAt <= expiresAt
    ? []
    : update(license, { expiresAt }, now);
}

export function revoke({ revokedAt }: License, now: number): LicenseEvent[] {
  return revokedAt ? [] : [{ type: 'LicenseRevoked', revokedAt: timestamp(now) }];
}

export function reinstate({ revokedAt }: License, purchase: Validity, now: number): LicenseEvent[] {
  if (statusOf(purchase) === 'revoked') {
    const message =
      purchase.reason === 'refunded'
        ? 'The licence has been refunded, so it cannot be reinstated.'
        : "The licence's delivery has been revoked. Reissue the delivery first.";
    throw new Refusal('invalid_state', message, { reason: purchase.reason ?? null });
  }
  return revokedAt ? [{ type: 'LicenseReinstated', reinstatedAt: timestamp(now) }] : [];
}

export function announceStatus(license: License, validity: Validity, now: number): LicenseEvent[] {
  const status = statusOf(validity);
  if (status === license.announcedStatus) return [];
  return [{ type: 'LicenseStatusChanged', status, changedAt: timestamp(now) }];
}

export function webhookType(event: LicenseEvent): WebhookType | null {
  if (event.type !== 'LicenseStatusChanged' || event.status === 'active')
    return LICENSE_WEBHOOKS[event.type];
  return event.status === 'expired' ? 'license.expired' : 'license.revoked';
}
