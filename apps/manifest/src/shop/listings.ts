import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { isListed, type Manifest, type ManifestEvent } from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { type Scope, SECOND_MS, Unavailable, withTimeout } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import { type Page, type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { everLiveIndex, listedIndex, SHOP_SERVICES } from './shop-services.projection.js';

const REMEMBERED_PAGES = 5000;
/** How long a buyer waits for the read model, if there is an earlier page to show. */
const PATIENCE_MS = SECOND_MS;

export interface Listing extends Page<Manifest> {
  owner: Scope;
}

/** The services that a shop shows. */
@Injectable()
export class Listings {
  private readonly list: ReadModel<Manifest, ManifestEvent>;
  private readonly lastServed = new LRUCache<string, Page<string>>({ max: REMEMBERED_PAGES });

  constructor(
    workers: Workers,
    private readonly services: ServiceDirectory,
  ) {
    this.list = workers.readModel(SHOP_SERVICES);
  }

  /** While the read model is rebuilt, a live shop shows what it last did, as those services are now. */
  async page(named: Scope, request: PageRequest): Promise<Listing> {
    const key = `${listedIndex(named)}:${request.offset}:${request.limit}`;
    const reading = this.read(named, request).then((listing) => {
      const { owner, items, total } = listing;
      // A test shop at the plain address must not outlast the first live service.
      if (owner.livemode)
        this.lastServed.set(key, { items: items.map(({ serviceId }) => serviceId), total });
      return listing;
    });
    const last = this.lastServed.get(key);
    if (!last) return reading;
    try {
      return await withTimeout(reading, PATIENCE_MS, () => new Unavailable('shop'));
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      const services = await Promise.all(last.items.map((id) => this.services.find(named, id)));
      const items = services.filter((service) => service !== undefined).filter(isListed);
      return { owner: named, items, total: last.total };
    }
  }

  /** Until a merchant has made a live service, the live shop's address shows the test shop. */
  private async read(named: Scope, request: PageRequest): Promise<Listing> {
    const page = await this.list.page(listedIndex(named), request);
    if (page.total > 0 || !named.livemode) return { ...page, owner: named };
    const everLive = await this.list.page(everLiveIndex(named.merchantId), { offset: 0, limit: 1 });
    if (everLive.total > 0) return { ...page, owner: named };
    return this.read({ ...named, livemode: false }, request);
  }
}
