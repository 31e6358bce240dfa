import { Injectable } from '@nestjs/common';
import { type Goods, type GoodsCopy, type GoodsRef, sealedAs } from '#libs/contracts';
import { CheckedBlobs } from '#libs/domain/goods';
import { Clock, existing, HOUR_MS, Logger, scopeKey, SECOND_MS } from '#libs/kernel';
import { type JobRunner, Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Scrubber } from '../scrub/scrubber.js';
import { SourceFailure } from '../sources/source-failure.js';
import { assertChecksum, type Sink, SourceFetcher } from '../sources/source-fetcher.js';
import { GoodsDependents } from './goods-dependents.js';
import { GoodsStore, newCopyKey, refOf } from './goods-store.js';
import { leaseHeld, purge, purgeDueAt, replace } from './goods.decider.js';
import { GOODS, maintenanceDueAt, needsLease } from './goods.projection.js';

const MIN_RETRY_MS = 2 * SECOND_MS;
const MAX_SOURCES_TRIED = 3;

/** Repairs damaged goods where that needs no merchant, and purges those that are deleted or no longer kept. */
@Injectable()
export class GoodsMaintenance {
  private readonly startedAt: number;
  private readonly runner: JobRunner<undefined>;

  constructor(
    workers: Workers,
    private readonly goodsStore: GoodsStore,
    private readonly dependents: GoodsDependents,
    private readonly scrubber: Scrubber,
    private readonly fetcher: SourceFetcher,
    private readonly blobs: CheckedBlobs,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.startedAt = clock.now();
    this.runner = workers.runJobs<undefined>({
      service: 'crypto-worker',
      queue: GOODS.name,
      concurrency: 16,
      laneConcurrency: 4,
      run: (id, signal) => this.advance(refOf(id), signal),
    });
  }

  /** Does not wait for the next try, which may be an hour away. */
  advanceNow(id: string): void {
    this.runner.handOver({
      id,
      lane: scopeKey(refOf(id)),
      dueAt: this.clock.now(),
      handed: undefined,
    });
  }

  private async advance(ref: GoodsRef, signal: AbortSignal): Promise<number | undefined> {
    const goods = existing(await this.goodsStore.find(ref));
    const dueAt = maintenanceDueAt(goods);
    if (dueAt === undefined || this.clock.now() < dueAt) return dueAt;
    if (needsLease(goods)) await this.goodsStore.change(ref, leaseHeld);
    else if (!(await this.purge(ref, goods)) && goods.damage && !goods.deletedAt)
      await this.repair(ref, goods, signal);
    // Success clears the timer. Until then the wait doubles. Downtime does not count, since after it
    // the links that keep a copy may not have been recorded as expired yet.
    const now = this.clock.now();
    const waitedMs = now - Math.max(dueAt, this.startedAt);
    return now + Math.min(HOUR_MS, Math.max(MIN_RETRY_MS, waitedMs));
  }

  /**
   * Resolves false if the copy stays. A delivery can outlast the lease, by waiting for a repair or in
   * a very slow download, or have raced a deletion. It keeps the copy for as long as it needs it.
   */
  private async purge(ref: GoodsRef, goods: Goods): Promise<boolean> {
    const askedAt = this.clock.now();
    if (askedAt < (purgeDueAt(goods) ?? Infinity) || (await this.dependents.of(ref))) return false;
    return !(await this.goodsStore.change(ref, (g, now) => purge(g, askedAt, now)))?.copy;
  }

  private async repair(ref: GoodsRef, goods: Goods, signal: AbortSignal): Promise<void> {
    const copy = existing(goods.copy);
    for (const url of await this.sourcesOf(ref, goods)) {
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

  private async sourcesOf(ref: GoodsRef, { sources }: Goods): Promise<string[]> {
    if (sources.length === 0) return [];
    const urls = (await this.dependents.newestDeliveries(ref)).flatMap(({ sealedSourceUrl }) =>
      sealedSourceUrl ? this.keyring.open(sealedSourceUrl, sealedAs('source-url', ref)) : [],
    );
    return [...new Set(urls)].slice(0, MAX_SOURCES_TRIED);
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
