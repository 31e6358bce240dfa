import { DAY_MS, type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { type License, LICENSE_FOLD, type LicenseEvent } from './license.state.js';

export function licenseIndex(owner: Scope, serviceId = '*'): string {
  return `${scopeKey(owner)}:${serviceId}`;
}

/** When the merchant is to hear that it has expired. */
export function expiryDueAt({ announcedStatus, expiresAt }: License): number | undefined {
  return announcedStatus === 'active' && expiresAt ? Date.parse(expiresAt) : undefined;
}

export const LICENSES: Projection<License, LicenseEvent> = {
  name: 'licenses',
  fold: LICENSE_FOLD,
  keepFinishedMs: 3 * DAY_MS,
  indexes: (license) =>
    [undefined, license.serviceId].map((serviceId) => ({
      index: licenseIndex(license, serviceId),
      score: Date.parse(license.issuedAt),
    })),
  timer: { lane: scopeKey, dueAt: expiryDueAt },
};
