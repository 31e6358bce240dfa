import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { sealedAs } from '#libs/contracts';
import { SigningKeys } from '#libs/domain/directory';
import { Clock, invalidField, Refusal, scopeOf, timestamp } from '#libs/kernel';
import { type ReceiptSigner, signLicenseFile } from '#libs/protocol';
import { Metrics } from '#libs/runtime/telemetry';
import { activationIdOf, licenseIdOf } from './license-key.js';
import { LicenseLimits } from './license-limits.js';
import type {
  DeactivateLicenseRequest,
  LicenseFileRequest,
  LicenseFileView,
  LicenseSeatsView,
  LicenseUseRequest,
  LicenseValidationView,
} from './license-use.dto.js';
import { activate, deactivate } from './license.decider.js';
import { type CheckedLicense, LicensePresenter, presentSummary } from './license.presenter.js';
import { activationOf, type License } from './license.state.js';
import { Licenses } from './licenses.js';
import { fileExpiresAt, INVALID_REASONS, refusalOf, validityOf } from './validity.js';

function presentValidation(checked: CheckedLicense, activationId?: string): LicenseValidationView {
  const { reason } = checked.validity;
  return {
    valid: reason === undefined,
    reason,
    activated:
      activationId === undefined
        ? undefined
        : activationOf(checked.license, activationId) !== undefined,
    license: presentSummary(checked),
  };
}

/** What the holder of a key can do. `ip` is the caller's address. Nothing here waits on a read model. */
@Injectable()
export class LicenseUses {
  private readonly validations: Counter<'result'>;

  constructor(
    metrics: Metrics,
    private readonly licenses: Licenses,
    private readonly limits: LicenseLimits,
    private readonly presenter: LicensePresenter,
    private readonly signingKeys: SigningKeys,
    private readonly clock: Clock,
  ) {
    this.validations = metrics.counter('license_validations_total', 'Validations of licence keys', {
      result: ['valid', ...INVALID_REASONS],
    });
  }

  async validate(ip: string, request: LicenseUseRequest): Promise<LicenseValidationView> {
    const { key, instance } = request;
    const found = await this.lookUp(ip, request);
    const activationId = instance === undefined ? undefined : activationIdOf(key, instance);
    const view =
      typeof found === 'string'
        ? { valid: false, reason: found, activated: activationId === undefined ? undefined : false }
        : presentValidation(await this.licenses.check(found), activationId);
    this.validations.inc({ result: view.reason ?? 'valid' });
    return view;
  }

  async activate(ip: string, request: LicenseUseRequest): Promise<LicenseValidationView> {
    const known = await this.get(ip, request);
    const instance = request.instance?.trim();
    const activationId = activationIdOf(request.key, instance);
    const takeSeat = (): Promise<CheckedLicense> =>
      this.licenses.change(known, (license, now, { purchase, buyerKey }) => {
        const sealedInstance = instance && buyerKey?.seal(instance, sealedAs('personal', license));
        return activate(
          license,
          validityOf(license, purchase, now),
          { activationId, sealedInstance },
          now,
        );
      });
    const after = await (activationOf(known, activationId)
      ? takeSeat()
      : this.limits.guardActivation(known.licenseId, takeSeat));
    return presentValidation(after, activationId);
  }

  /** It needs no rate limit: there can be no more of these than activations. */
  async deactivate(ip: string, request: DeactivateLicenseRequest): Promise<LicenseValidationView> {
    if (request.activation_id !== undefined && request.instance !== undefined) {
      throw invalidField('activation_id', 'cannot be sent together with instance');
    }
    const activationId = request.activation_id ?? activationIdOf(request.key, request.instance);
    const known = await this.get(ip, request);
    const after = await this.licenses.change(known, (license, now) =>
      deactivate(license, activationId, now),
    );
    return presentValidation(after, activationId);
  }

  async seats(ip: string, key: string): Promise<LicenseSeatsView> {
    const license = await this.get(ip, { key });
    return {
      license: presentSummary(await this.licenses.check(license)),
      activations: await this.presenter.activationsOf(license),
    };
  }

  async file(ip: string, request: LicenseFileRequest): Promise<LicenseFileView> {
    const { license, validity } = await this.licenses.check(await this.get(ip, request));
    if (validity.reason) throw refusalOf(validity.reason);
    const instance = request.instance?.trim();
    if (instance !== undefined && !activationOf(license, activationIdOf(request.key, instance))) {
      const message = 'This instance holds no seat. Activate it first.';
      throw new Refusal('invalid_state', message, { reason: 'not_activated' });
    }
    const now = this.clock.now();
    const expiresAt = fileExpiresAt(validity, now);
    const { licenseId, serviceId, name } = license;
    const times = { issuedAt: new Date(now), expiresAt: new Date(expiresAt) };
    const claims = { ...scopeOf(license), licenseId, serviceId, name, instance, ...times };
    return {
      file: signLicenseFile(await this.signerFor(request), claims),
      expires_at: timestamp(expiresAt),
    };
  }

  private async signerFor({ key_ids: kids }: LicenseFileRequest): Promise<ReceiptSigner> {
    const signer = await (kids ? this.signingKeys.signerAmong(kids) : this.signingKeys.signer());
    if (!signer)
      throw invalidField('key_ids', 'must have the kid of a key in /.well-known/jwks.json');
    return signer;
  }

  private async get(ip: string, request: LicenseUseRequest): Promise<License> {
    const found = await this.lookUp(ip, request);
    if (typeof found === 'string') throw refusalOf(found);
    return found;
  }

  private async lookUp(
    ip: string,
    { key, service_id: serviceId }: LicenseUseRequest,
  ): Promise<License | 'unknown_key' | 'wrong_service'> {
    const id = licenseIdOf(key);
    const license = await this.limits.guardLookup(ip, id, () => this.licenses.find(id));
    if (!license) return 'unknown_key';
    return serviceId === undefined || serviceId.toLowerCase() === license.serviceId
      ? license
      : 'wrong_service';
  }
}
