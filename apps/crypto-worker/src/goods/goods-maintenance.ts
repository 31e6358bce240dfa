import { Injectable } from '@nestjs/common';
import { type Goods, type GoodsCopy, type GoodsRef, sealedAs } from '#libs/contracts';
import { CheckedBlobs } from '#libs/domain/goods';
import { Clock, existing, HOUR_MS, Logger, SECOND_MS } from '#libs/kernel';
import { Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Preparations } from '../preparation/preparations.js';
import { Scrubber } from '../scrub/scrubber.js';
import { SourceFailure } from '../sources/source-failure.js';
import { assertChecksum, type Sink, SourceFetcher } from '../sources/source-fetcher.js';
import { GoodsDependents } from './goods-dependents.js';
import { GoodsStore, newCopyKey, refOf } from './goods-store.js';
import { purgeDeleted, replace } from './goods.decider.js';
import { GOODS, maintenanceDueAt } from './goods.projection.js';

const MIN_RETRY_MS = 2 * SECOND_MS;
const MAX_HOLDERS_READ = 50;
const MAX_SOURCES_TRIED = 3;

/** Repairs damaged goods where that needs no merchant, and purges deleted ones. */
@Injectable()
export class GoodsMaintenance {
  constructor(
    workers: Workers,
    private readonly goodsStore: GoodsStore,
    private readonly dependents: GoodsDependents,
    private readonly scrubber: Scrubber,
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
    const goods = existing(await this.goodsStore.find(ref));
    const dueAt = maintenanceDueAt(goods);
    if (dueAt === undefined || this.clock.now() < dueAt) return dueAt;
    await (goods.deletedAt ? this.purge(ref, goods.deletedAt) : this.repair(ref, goods, signal));
    // Success clears the timer. Until then the wait doubles.
    const now = this.clock.now();
    return now + Math.min(HOUR_MS, Math.max(MIN_RETRY_MS, now - dueAt));
  }

  /** A sale that raced the deletion keeps the copy for as long as it needs it. */
  private async purge(ref: GoodsRef, deletedAt: string): Promise<void> {
    if (await this.dependents.of(ref)) return;
    await this.goodsStore.change(ref, (goods, now) =>
      purgeDeleted(existing(goods), deletedAt, now),
    );
  }

  private async repair(ref: GoodsRef, goods: Goods, signal: AbortSignal): Promise<void> {
    const copy = existing(goods.copy);
    for (const url of await this.sourcesOf(goods)) {
      const fetched = await this.fetchAgain(ref, url, signal);
      if (!fetched) continue;
      await this.goodsStore.change(ref, (g, now) => replace(g, copy.blobKey, fetched, now), [
        fetched.blobKey,
      ]);
      return;
    }
    // The operator may have put the file back, or mounted its volume again.
    await this.scrubber.check(ref, copy, signal);
  }

  private async sourcesOf({ holders }: Goods): Promise<string[]> {
    const urls = new Set<string>();
    for (const deliveryId of holders.toSeq().take(MAX_HOLDERS_READ)) {
      const order = await this.preparations.repository.load(deliveryId);
      if (!order?.sealedSourceUrl) continue;
      urls.add(this.keyring.open(order.sealedSourceUrl, sealedAs('source-url', order)));
      if (urls.size === MAX_SOURCES_TRIED) break;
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
