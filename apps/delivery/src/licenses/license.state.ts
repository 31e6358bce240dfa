import { type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { existing } from '#libs/kernel';

export type LicenseEvent = EventIn<'license'>;
export type Activation = FieldsOf<'LicenseActivated'>;

export interface License extends FieldsOf<'LicenseIssued'> {
  /** Only those that hold a seat now, oldest first. */
  activations: Activation[];
  revokedAt?: string;
  /** What the merchant was last told. Nothing is decided on it. */
  announcedStatus: string;
  webhookCount: number;
  updatedAt: string;
}

export const LICENSE_FOLD = foldOf('license', evolve, { version: 1 });

export function evolve(license: License | undefined, event: LicenseEvent): License {
  if (event.type === 'LicenseIssued') {
    const { type, ...terms } = event;
    const start = { activations: [], announcedStatus: 'active', webhookCount: 0 };
    return { ...terms, ...start, updatedAt: event.issuedAt };
  }
  const before = existing(license);
  switch (event.type) {
    case 'LicenseUpdated': {
      const { maxActivations, expiresAt, updatedAt } = event;
      return { ...before, maxActivations, expiresAt, updatedAt };
    }
    case 'LicenseActivated': {
      const { type, ...activation } = event;
      return {
        ...before,
        activations: [...before.activations, activation],
        updatedAt: event.activatedAt,
      };
    }
    case 'LicenseDeactivated': {
      const activations = before.activations.filter(
        (one) => one.activationId !== event.activationId,
      );
      return { ...before, activations, updatedAt: event.deactivatedAt };
    }
    case 'LicenseRevoked':
      return { ...before, revokedAt: event.revokedAt, updatedAt: event.revokedAt };
    case 'LicenseReinstated':
      return { ...before, revokedAt: undefined, updatedAt: event.reinstatedAt };
    case 'LicenseStatusChanged':
      return { ...before, announcedStatus: event.status, updatedAt: event.changedAt };
    case 'WebhookRaised':
      return { ...before, webhookCount: event.sequence };
  }
}

export function activationOf({ activations }: License, id: string): Activation | undefined {
  return activations.find(({ activationId }) => activationId === id);
}
