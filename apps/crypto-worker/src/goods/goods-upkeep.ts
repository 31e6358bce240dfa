import { Injectable } from '@nestjs/common';
import { type Goods, type GoodsCopy, type GoodsRef, sealedAs } from '#libs/contracts';
import { CheckedBlobs } from '#libs/domain/goods';
import { Clock, existing, HOUR_MS, Logger, SECOND_MS } from '#libs/kernel';
import { Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Preparations } from '../preparation/preparations.js';
import { Scrub } from '../scrub/scrub.js';
import { SourceFailure } from '../sources/source-failure.js';
import { assertChecksum, type Sink, SourceFetcher } from '../sources/source-fetcher.js';
import { GoodsUsers } from '../usage/goods-users.js';
import { GoodsShelf, newCopyKey, refOf } from './goods-shelf.js';
import { purgeDeleted, replace } from './goods.decider.js';
import { GOODS, upkeepDueAt } from './goods.projection.js';

const SHORTEST_WAIT_MS = 2 * SECOND_MS;
const HOLDERS_ASKED = 50;
const SOURCES_TRIED = 3;

/** Repairs damaged goods where that needs no merchant, and purges deleted ones. */
@Injectable()
export class GoodsUpkeep {
  constructor(
    workers: Workers,
    private readonly shelf: GoodsShelf,
    private readonly users: GoodsUsers,
    private readonly scrub: Scrub,
    private readonly preparations: Preparations,
    private readonly fetcher: SourceFetcher,
    private readonly blobs: CheckedBlobs,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    workers.runJobs({
      service: 'crypto-worker',
      queue: GOODS.name,
      concurrency: 16,
      laneConcurrency: 4,
      run: (id, signal) => this.advance(refOf(id), signal),
    });
  }

  private async advance(ref: GoodsRef, signal: AbortSignal): Promise<number | undefined> {
    const goods = existing(await this.shelf.find(ref));
    const dueAt = upkeepDueAt(goods);
    if (dueAt === undefined || this.clock.now() < dueAt) return dueAt;
    await (goods.deletedAt ? this.purge(ref, goods.deletedAt) : this.repair(ref, goods, signal));
    // Success clears the timer. Until then each wait is as long as all before it.
    const now = this.clock.now();
    return now + Math.min(HOUR_MS, Math.max(SHORTEST_WAIT_MS, now - dueAt));
  }

  /** A sale that raced the deletion keeps the copy for as long as it needs it. */
  private async purge(ref: GoodsRef, deletedAt: string): Promise<void> {
    if (await this.users.of(ref)) return;
    await this.shelf.change(ref, (goods, now) => purgeDeleted(existing(goods), deletedAt, now));
  }

  private async repair(ref: GoodsRef, goods: Goods, signal: AbortSignal): Promise<void> {
    const copy = existing(goods.copy);
    for (const url of await this.sourcesOf(goods)) {
      const fetched = await this.fetchAgain(ref, url, signal);
      if (!fetched) continue;
      await this.shelf.change(ref, (g, now) => replace(g, copy.blobKey, fetched, now), [
        fetched.blobKey,
      ]);
      return;
    }
    // The operator may have put the file back, or mounted its volume again.
    await this.scrub.check(ref, copy, signal);
  }

  private async sourcesOf({ holders }: Goods): Promise<string[]> {
    const urls = new Set<string>();
    for (const deliveryId of holders.toSeq().take(HOLDERS_ASKED)) {
      const order = await this.preparations.repository.load(deliveryId);
      if (!order?.sealedSourceUrl) continue;
      urls.add(this.keyring.open(order.sealedSourceUrl, sealedAs('source-url', order)));
      if (urls.size === SOURCES_TRIED) break;
    }
    return [...urls];
  }

  private async fetchAgain(
    ref: GoodsRef,
    url: string,
    signal: AbortSignal,
  ): Promise<GoodsCopy | undefined> {
    const { merchantId, checksum } = ref;
    const store: Sink<GoodsCopy> = (content) =>
      this.blobs.putPlain(newCopyKey(ref), content, (actual) => assertChecksum(actual, checksum));
    try {
      return await this.fetcher.fetch(url, store, signal);
    } catch (error) {
      if (!(error instanceof SourceFailure)) throw error;
      const fields = { merchant_id: merchantId, checksum, code: error.code };
      this.logger.warn(fields, 'damaged goods could not be fetched again');
      return undefined;
    }
  }
}
