import { Injectable } from '@nestjs/common';
import {
  allBlocksOf,
  type Fulfillment,
  type GoodsRef,
  type Manifest,
  type ManifestEvent,
  MANIFESTS_READ_MODEL,
} from '#libs/contracts';
import { scopeKey } from '#libs/kernel';
import { type ReadModel, Workers } from '#libs/runtime/event-sourcing';

const SERVICES_AT_ONCE = 100;

/** A file that is unsold so far, or only ever encrypted straight from its source, has no `goods` stream. */
@Injectable()
export class OfferedFiles {
  private readonly services: ReadModel<Manifest, ManifestEvent>;

  constructor(workers: Workers) {
    this.services = workers.readModelOf(MANIFESTS_READ_MODEL);
  }

  /** Reads through the merchant's services, so it is only for the operator. */
  async find(ref: GoodsRef): Promise<Fulfillment | undefined> {
    for (let offset = 0, total = 1; offset < total; offset += SERVICES_AT_ONCE) {
      const page = await this.services.page(scopeKey(ref), { offset, limit: SERVICES_AT_ONCE });
      const block = page.items
        .flatMap(allBlocksOf)
        .find(({ checksum }) => checksum === ref.checksum);
      if (block) return block;
      total = page.total;
    }
    return undefined;
  }
}
