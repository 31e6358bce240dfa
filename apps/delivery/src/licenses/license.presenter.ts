import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { type BuyerKey, BuyerKeys } from '#libs/domain/buyers';
import { timestamp } from '#libs/kernel';
import { presentTimestamps } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import type {
  ActivationView,
  LicenseDetailView,
  LicenseSummaryView,
  LicenseView,
} from './license.dto.js';
import type { Activation, License } from './license.state.js';
import { statusOf, type Validity } from './validity.js';

/** A licence, and what it is good for at this moment. */
export interface CheckedLicense {
  license: License;
  validity: Validity;
}

export function presentSummary({ license, validity }: CheckedLicense): LicenseSummaryView {
  const { reason, endsAt, renewsAt } = validity;
  return {
    id: license.licenseId,
    service_id: license.serviceId,
    name: license.name,
    status: statusOf(validity),
    reason,
    max_activations: license.maxActivations ?? null,
    activation_count: license.activations.length,
    expires_at: endsAt === undefined ? null : timestamp(endsAt),
    renews_at: renewsAt === undefined ? undefined : timestamp(renewsAt),
    ...presentTimestamps({ ...license, createdAt: license.issuedAt }),
  };
}

export function presentActivation(
  key: BuyerKey,
  license: License,
  activation: Activation,
): ActivationView {
  const { activationId, sealedInstance, activatedAt } = activation;
  const instance = sealedInstance && key.open(sealedInstance, sealedAs('personal', license));
  return { id: activationId, instance: instance ?? null, activated_at: activatedAt };
}

@Injectable()
export class LicensePresenter {
  constructor(
    private readonly keyring: Keyring,
    private readonly buyers: BuyerKeys,
  ) {}

  present(checked: CheckedLicense): LicenseView {
    const { license } = checked;
    return Object.assign(presentSummary(checked), {
      key_ending: this.keyOf(license).slice(-4),
      payment_intent_id: license.paymentIntentId,
      delivery_id: license.deliveryId,
      subscription_id: license.subscription?.id,
      revoked_at: license.revokedAt,
    });
  }

  async presentWhole(checked: CheckedLicense): Promise<LicenseDetailView> {
    const activations = await this.activationsOf(checked.license);
    return Object.assign(this.present(checked), {
      license_key: this.keyOf(checked.license),
      activations,
    });
  }

  activationsOf(license: License): Promise<ActivationView[]> {
    return Promise.all(
      license.activations.map(async (activation) => {
        const key = await this.buyers.thatSealed(license, activation.sealedInstance ?? '');
        return presentActivation(key, license, activation);
      }),
    );
  }

  private keyOf(license: License): string {
    return this.keyring.open(license.sealedKey, sealedAs('license-key', license));
  }
}
