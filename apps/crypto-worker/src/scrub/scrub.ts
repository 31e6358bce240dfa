import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import {
  CheckedBlobs,
  type Copy,
  GoodsDirectory,
  type GoodsEvent,
  type GoodsRef,
  type Problem,
  problemIn,
  type StoredGoods,
} from '#libs/goods';
import { Clock, existing, HOUR_MS, Logger, Unavailable } from '#libs/kernel';
import { Metrics } from '#libs/metrics';
import { Settings } from '#libs/settings';
import { type Projector, Workers } from '#libs/workers';
import { GoodsShelf, refOf } from '../goods/goods-shelf.js';
import { noteSound } from '../goods/goods.decider.js';
import {
  DAMAGED_INDEX,
  GOODS,
  lastCheckedAt,
  type ListedGoods,
} from '../goods/goods.projection.js';
import { ScrubPace } from './scrub-pace.js';

/**
 * Reads each stored file now and then, to find damage before a buyer does. Each file is a leased job
 * whose check goes into the log, so replicas share the work and a restart repeats one file at most.
 */
@Injectable()
export class Scrub {
  readonly list: Projector<ListedGoods, GoodsEvent>;
  private readonly unreadable: Counter;

  constructor(
    workers: Workers,
    metrics: Metrics,
    private readonly shelf: GoodsShelf,
    private readonly directory: GoodsDirectory,
    private readonly blobs: CheckedBlobs,
    private readonly pace: ScrubPace,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.list = workers.project(GOODS);
    workers.runJobs({
      service: 'crypto-worker',
      queue: GOODS.name,
      concurrency: 2,
      laneConcurrency: 1,
      run: (id, signal) => this.advance(refOf(id), signal),
    });
    metrics
      .gauge('goods_damaged', 'Stored goods that await a repair')
      .add({}, async () => (await this.list.page(DAMAGED_INDEX, { offset: 0, limit: 1 })).total);
    this.unreadable = metrics.counter('scrub_errors_total', 'Files that could not be read', {});
  }

  /** Records what it finds, unless storage gave no answer. */
  async check(ref: GoodsRef, copy: Copy, signal: AbortSignal): Promise<void> {
    const found = await this.read({ ...copy, checksum: ref.checksum }, signal);
    if (found === 'sound')
      await this.shelf.change(ref, (g, now) => noteSound(g, copy.blobKey, now));
    else if (found) await this.directory.reportDamage(ref, copy.blobKey, found);
  }

  async checkPayload(deliveryId: string, stored: StoredGoods, signal: AbortSignal): Promise<void> {
    const found = await this.read(stored, signal);
    if (!found || found === 'sound') return;
    await this.directory.reportLostPayload(deliveryId, stored.blobKey, found);
  }

  private async advance(ref: GoodsRef, signal: AbortSignal): Promise<number | undefined> {
    const { scrubEveryMs } = this.settings;
    const goods = await this.shelf.find(ref);
    const checkedAt = lastCheckedAt(goods);
    if (checkedAt === undefined) return undefined;
    if (this.clock.now() < checkedAt + scrubEveryMs) return checkedAt + scrubEveryMs;
    await this.check(ref, existing(goods?.copy), signal);
    // For a file that could not be read. Any other outcome sets the timer anew.
    return this.clock.now() + Math.min(HOUR_MS, scrubEveryMs);
  }

  private async read(
    stored: StoredGoods,
    signal: AbortSignal,
  ): Promise<Problem | 'sound' | undefined> {
    try {
      const pace = await this.pace.nextFile(signal);
      return (await problemIn(this.blobs.scrub(stored, pace))) ?? 'sound';
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      this.unreadable.inc();
      this.logger.warn({ blob: stored.blobKey, err: error }, 'the scrub could not read a file');
      return undefined;
    }
  }
}
