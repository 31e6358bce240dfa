import { Injectable } from '@nestjs/common';
import {
  allBlocksOf,
  type KeyPool,
  type Manifest,
  type ManifestEvent,
  MANIFESTS_READ_MODEL,
} from '#libs/contracts';
import { Refusal, scopeKey } from '#libs/kernel';
import { type ReadModel, Workers } from '#libs/runtime/event-sourcing';

const PAGE_SERVICES = 100;

/** Finds the services that sell from a pool, in the read model that manifest runs. */
@Injectable()
export class PoolUsers {
  private readonly services: ReadModel<Manifest, ManifestEvent>;

  constructor(workers: Workers) {
    this.services = workers.readModelOf(MANIFESTS_READ_MODEL);
  }

  /** A service that is saved at the same moment may be missed. It is then sold out. */
  async assertNone(pool: KeyPool): Promise<void> {
    for (let offset = 0; ; offset += PAGE_SERVICES) {
      const request = { offset, limit: PAGE_SERVICES, ascending: true };
      const { items, total } = await this.services.page(scopeKey(pool), request);
      const user = items.find((service) => sellsFrom(service, pool));
      if (user) {
        throw new Refusal(
          'invalid_state',
          `The service “${user.name}” sells keys from this pool. Change or delete it first.`,
          { service_id: user.serviceId },
        );
      }
      if (offset + PAGE_SERVICES >= total) return;
    }
  }
}

function sellsFrom(service: Manifest, { poolId }: KeyPool): boolean {
  return allBlocksOf(service).some(({ items }) =>
    items.some(({ fromPool, productId }) => fromPool && productId === poolId),
  );
}
