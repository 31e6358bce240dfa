import { Injectable } from '@nestjs/common';
import type { Delivery, FieldsOf } from '#libs/contracts';
import { type BuyerKey, BuyerKeys } from '#libs/domain/buyers';
import { DeliverablesStore } from '#libs/domain/fulfillment';
import { belongsTo, Clock, existing, isId, notFound, type Scope } from '#libs/kernel';
import {
  Journal,
  type ReadModel,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { Deliveries } from '../lifecycle/deliveries.js';
import { licenseIdOf } from './license-key.js';
import { announceStatus, webhookType } from './license.decider.js';
import { type CheckedLicense, LicensePresenter, presentActivation } from './license.presenter.js';
import {
  activationOf,
  evolve,
  type License,
  LICENSE_FOLD,
  type LicenseEvent,
} from './license.state.js';
import { expiryDueAt, LICENSES } from './licenses.projection.js';
import { LicensePurchases } from './purchases.js';
import { type Validity, validityOf } from './validity.js';

interface Circumstances {
  purchase: Validity;
  /** Absent once the buyer has been erased, when nothing more about them is kept. */
  buyerKey?: BuyerKey;
}

export type Decision = (
  license: License,
  now: number,
  circumstances: Circumstances,
) => LicenseEvent[];

@Injectable()
export class Licenses {
  readonly list: ReadModel<License, LicenseEvent>;
  private readonly repository: Repository<License, LicenseEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly purchases: LicensePurchases,
    private readonly deliveries: Deliveries,
    private readonly deliverables: DeliverablesStore,
    private readonly presenter: LicensePresenter,
    private readonly webhooks: WebhookRaiser,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(LICENSE_FOLD);
    this.list = workers.readModel(LICENSES);
    workers.runJobs({
      service: 'delivery',
      queue: LICENSES.name,
      concurrency: 16,
      laneConcurrency: 8,
      run: async (id) => expiryDueAt((await this.announce(existing(await this.find(id)))).license),
    });
  }

  /** As stored, whoever owns it. */
  async find(id: string): Promise<License | undefined> {
    return isId('lic', id) ? this.repository.load(id) : undefined;
  }

  async get(owner: Scope, id: string): Promise<License> {
    const license = await this.find(id);
    if (!belongsTo(license, owner)) throw notFound('licence', id);
    return license;
  }

  /** Those whose keys these deliveries show, each once. It needs no read model. */
  async shownBy(deliveries: Delivery[]): Promise<License[]> {
    const ids = new Set<string>();
    for (const delivery of deliveries.filter(({ type }) => type === 'license')) {
      for (const stored of delivery.items.flatMap((item) => item.deliverables ?? [])) {
        for (const key of (await this.deliverables.open(delivery, stored)).lines)
          ids.add(licenseIdOf(key));
      }
    }
    return Promise.all([...ids].map(async (id) => existing(await this.find(id))));
  }

  async check(license: License): Promise<CheckedLicense> {
    const purchase = await this.purchases.validityOf(license);
    return { license, validity: validityOf(license, purchase, this.clock.now()) };
  }

  /** Makes it, unless a renewal or a retry finds it there. */
  async issue(terms: FieldsOf<'LicenseIssued'>): Promise<void> {
    const issued = { type: 'LicenseIssued', ...terms } as const;
    const fresh = evolve(undefined, issued);
    const circumstances = await this.circumstancesOf(fresh);
    await this.repository.execute(terms.licenseId, (known) =>
      this.withWebhooks(known, known ? [] : [issued], circumstances),
    );
  }

  /** Tells the merchant if its status has changed. */
  announce(license: License): Promise<CheckedLicense> {
    return this.change(license, () => []);
  }

  async change(known: License, decide: Decision): Promise<CheckedLicense> {
    const circumstances = await this.circumstancesOf(known);
    // A status that was announced meanwhile may rest on a newer purchase, and must not be undone.
    const attempt = { isOutdated: false };
    const license = await this.repository.update(known.licenseId, (before) => {
      attempt.isOutdated = before.announcedStatus !== known.announcedStatus;
      if (attempt.isOutdated) return [];
      return this.withWebhooks(
        before,
        decide(before, this.clock.now(), circumstances),
        circumstances,
      );
    });
    if (attempt.isOutdated) return this.change(license, decide);
    return { license, validity: validityOf(license, circumstances.purchase, this.clock.now()) };
  }

  private async circumstancesOf(license: License): Promise<Circumstances> {
    const [purchase, found] = await Promise.all([
      this.purchases.validityOf(license),
      this.deliveries.find(license.deliveryId),
    ]);
    const delivery = existing(found);
    const key = await this.buyers.of(delivery);
    return { purchase, buyerKey: delivery.erasedAt || key.isErased ? undefined : key };
  }

  /** The events, any change of status that they or the purchase have brought, and the webhooks. */
  private withWebhooks(
    before: License | undefined,
    decided: LicenseEvent[],
    { purchase, buyerKey = this.buyers.nobody }: Circumstances,
  ): LicenseEvent[] {
    const now = this.clock.now();
    const after = existing(decided.reduce<License | undefined>(evolve, before));
    const events = [...decided, ...announceStatus(after, validityOf(after, purchase, now), now)];
    const present = (license: License, event: LicenseEvent): object => {
      const view = this.presenter.present({
        license,
        validity: validityOf(license, purchase, now),
      });
      if (!('activationId' in event)) return view;
      const seat =
        activationOf(license, event.activationId) ??
        activationOf(existing(before), event.activationId);
      return Object.assign(view, {
        activation: presentActivation(buyerKey, license, existing(seat)),
      });
    };
    return this.webhooks.announce(
      { evolve, webhookType, present, sealer: buyerKey },
      before,
      events,
    );
  }
}
