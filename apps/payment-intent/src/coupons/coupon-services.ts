import { Injectable } from '@nestjs/common';
import {
  listedPrices,
  type Manifest,
  type ManifestEvent,
  MANIFESTS_READ_MODEL,
} from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { invalidField, type Scope, scopeKey } from '#libs/kernel';
import { type ReadModel, Workers } from '#libs/runtime/event-sourcing';

const MAX_SERVICES_READ = 100;

/** Checks a coupon's terms against the services that are to take it. */
@Injectable()
export class CouponServices {
  private readonly list: ReadModel<Manifest, ManifestEvent>;

  constructor(
    workers: Workers,
    private readonly services: ServiceDirectory,
  ) {
    this.list = workers.readModelOf(MANIFESTS_READ_MODEL);
  }

  async named(owner: Scope, ids: string[] = []): Promise<Manifest[]> {
    const found: Manifest[] = [];
    for (const id of ids) {
      const service = await this.services.find(owner, id);
      if (!service || service.status === 'deleted')
        throw invalidField('service_ids', `names ${id}, which is no service in this key's mode`);
      found.push(service);
    }
    return found;
  }

  /** For an amount that came without one. With no `named` services, the coupon is for all. */
  async soleCurrency(owner: Scope, named: Manifest[]): Promise<string> {
    const { items, total } =
      named.length > 0
        ? { items: named, total: named.length }
        : await this.list.page(scopeKey(owner), { offset: 0, limit: MAX_SERVICES_READ });
    const [sole, other] = new Set(items.flatMap(listedPrices).map(({ amount }) => amount.currency));
    if (sole && !other && items.length === total) return sole;
    throw invalidField(
      'amount_off.currency',
      'is required, since your prices do not say which is meant. Send amount_off as {value, currency}',
    );
  }
}
