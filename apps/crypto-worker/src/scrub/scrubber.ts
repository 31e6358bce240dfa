import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Counter } from 'prom-client';
import type { DamageKind, GoodsCopy, GoodsRef } from '#libs/contracts';
import { CheckedBlobs, GoodsDirectory, damageFoundBy, type StoredGoods } from '#libs/domain/goods';
import {
  Clock,
  existing,
  HOUR_MS,
  Logger,
  MINUTE_MS,
  SECOND_MS,
  Unavailable,
  withContext,
} from '#libs/kernel';
import { LeaseKeeper, Workers } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { GoodsStore, refOf } from '../goods/goods-store.js';
import { markIntact } from '../goods/goods.decider.js';
import { DAMAGED_INDEX, lastCheckedAt, SCRUB_INDEX } from '../goods/goods.projection.js';
import { ScrubThrottle } from './scrub-throttle.js';

type Finding = DamageKind | 'intact' | 'unreadable';

const PAGE_SIZE = 50;
const OLDEST = { offset: 0, limit: 1, ascending: true };

/**
 * Reads each stored file now and then, to find damage before a buyer does. Each check goes into the
 * log, so replicas share the work and a restart repeats one file at most.
 */
@Injectable()
export class Scrubber {
  private readonly errors: Counter;
  /** Left alone for a while, so that a bad sector does not take all of the scrub's time. */
  private readonly unreadable = new LRUCache<string, true>({ max: 10_000, ttl: HOUR_MS });

  constructor(
    workers: Workers,
    metrics: Metrics,
    private readonly goodsStore: GoodsStore,
    private readonly directory: GoodsDirectory,
    private readonly blobs: CheckedBlobs,
    private readonly throttle: ScrubThrottle,
    private readonly leases: LeaseKeeper,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    workers.repeat('scrub', Math.min(MINUTE_MS, settings.scrubEveryMs), (signal) =>
      withContext({ actor: 'service:crypto-worker' }, () => this.checkAllDue(signal)),
    );
    this.errors = metrics.counter('scrub_errors_total', 'Files that could not be read', {});
    metrics
      .gauge('goods_damaged', 'Stored goods that await a repair')
      .add({}, async () => (await goodsStore.list.page(DAMAGED_INDEX, OLDEST)).total);
    metrics.gauge('scrub_overdue_seconds', 'How far the scrub is behind').add({}, async () => {
      const [oldest] = (await goodsStore.list.page(SCRUB_INDEX, OLDEST)).items;
      return Math.max(0, this.cutoff() - (lastCheckedAt(oldest) ?? Infinity)) / SECOND_MS;
    });
  }

  /** Records what it finds. Resolves false if storage gave no answer. */
  async check(ref: GoodsRef, copy: GoodsCopy, signal: AbortSignal): Promise<boolean> {
    const found = await this.inspect(ref, copy, signal);
    if (found === 'intact')
      await this.goodsStore.change(ref, (goods, now) => markIntact(goods, copy.blobKey, now));
    return found !== 'unreadable';
  }

  /** Reads all of the copy, and records only damage. Background work gives a signal, and is throttled. */
  async inspect(ref: GoodsRef, copy: GoodsCopy, signal?: AbortSignal): Promise<Finding> {
    const found = await this.read({ ...copy, checksum: ref.checksum }, signal);
    if (found !== 'intact' && found !== 'unreadable')
      await this.directory.reportDamage(ref, copy.blobKey, found);
    return found;
  }

  async checkPayload(deliveryId: string, stored: StoredGoods, signal: AbortSignal): Promise<void> {
    const found = await this.read(stored, signal);
    if (found === 'intact' || found === 'unreadable') return;
    await this.directory.reportLostPayload(deliveryId, stored.blobKey, found);
  }

  /** Goods that were last checked before this are due. */
  private cutoff(): number {
    return this.clock.now() - this.settings.scrubEveryMs;
  }

  /** A file that has been checked leaves the head of the index, so the offset counts only the others. */
  private async checkAllDue(signal: AbortSignal): Promise<void> {
    const due = { ...OLDEST, limit: PAGE_SIZE, maxScore: this.cutoff() };
    for (;;) {
      const { items } = await this.goodsStore.list.pageOfParts(SCRUB_INDEX, due);
      for (const { id } of items) {
        signal.throwIfAborted();
        const check = (): Promise<boolean> => this.checkIfDue(id, due.maxScore, signal);
        const isDone = !this.unreadable.has(id) && (await this.leases.run(`scrub.${id}`, check));
        if (!isDone) due.offset++;
      }
      if (items.length < PAGE_SIZE) return;
    }
  }

  private async checkIfDue(id: string, cutoff: number, signal: AbortSignal): Promise<boolean> {
    const ref = refOf(id);
    const goods = await this.goodsStore.find(ref);
    // Another replica may have checked it since it was listed.
    if ((lastCheckedAt(goods) ?? Infinity) > cutoff) return false;
    const wasRead = await this.check(ref, existing(goods?.copy), signal);
    if (!wasRead) this.unreadable.set(id, true);
    return wasRead;
  }

  private async read(stored: StoredGoods, signal?: AbortSignal): Promise<Finding> {
    try {
      const onChunk = signal && (await this.throttle.nextFile(signal));
      return (await damageFoundBy(this.blobs.scrub(stored, onChunk))) ?? 'intact';
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      this.errors.inc();
      this.logger.warn({ blob: stored.blobKey, err: error }, 'the scrub could not read a file');
      return 'unreadable';
    }
  }
}
