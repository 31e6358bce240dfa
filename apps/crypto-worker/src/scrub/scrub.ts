import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Counter } from 'prom-client';
import type { DamageKind, GoodsCopy, GoodsRef } from '#libs/contracts';
import { CheckedBlobs, GoodsDirectory, problemIn, type StoredGoods } from '#libs/domain/goods';
import { Clock, existing, HOUR_MS, Logger, MINUTE_MS, SECOND_MS, Unavailable } from '#libs/kernel';
import { Workers } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { GoodsShelf, refOf } from '../goods/goods-shelf.js';
import { noteSound } from '../goods/goods.decider.js';
import { DAMAGED_INDEX, lastCheckedAt, SCRUB_INDEX } from '../goods/goods.projection.js';
import { ScrubPace } from './scrub-pace.js';
import { Turns } from './turns.js';

const LISTED_AT_ONCE = 50;
const FIRST = { offset: 0, limit: 1, ascending: true };

/**
 * Reads each stored file now and then, to find damage before a buyer does. Each check goes into the
 * log, so replicas share the work and a restart repeats one file at most.
 */
@Injectable()
export class Scrub {
  private readonly errors: Counter;
  /** Left alone for a while, so that a bad sector does not take all of the scrub's time. */
  private readonly unreadable = new LRUCache<string, true>({ max: 10_000, ttl: HOUR_MS });

  constructor(
    workers: Workers,
    metrics: Metrics,
    private readonly shelf: GoodsShelf,
    private readonly directory: GoodsDirectory,
    private readonly blobs: CheckedBlobs,
    private readonly pace: ScrubPace,
    private readonly turns: Turns,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    workers.repeat('scrub', Math.min(MINUTE_MS, settings.scrubEveryMs), (signal) =>
      this.checkAllDue(signal),
    );
    this.errors = metrics.counter('scrub_errors_total', 'Files that could not be read', {});
    metrics
      .gauge('goods_damaged', 'Stored goods that await a repair')
      .add({}, async () => (await shelf.list.page(DAMAGED_INDEX, FIRST)).total);
    metrics.gauge('scrub_overdue_seconds', 'How far the scrub is behind').add({}, async () => {
      const [oldest] = (await shelf.list.page(SCRUB_INDEX, FIRST)).items;
      return Math.max(0, this.dueIfCheckedBy() - (lastCheckedAt(oldest) ?? Infinity)) / SECOND_MS;
    });
  }

  /** Records what it finds. Resolves false if storage gave no answer. */
  async check(ref: GoodsRef, copy: GoodsCopy, signal: AbortSignal): Promise<boolean> {
    const found = await this.read({ ...copy, checksum: ref.checksum }, signal);
    if (!found) return false;
    await (found === 'sound'
      ? this.shelf.change(ref, (goods, now) => noteSound(goods, copy.blobKey, now))
      : this.directory.reportDamage(ref, copy.blobKey, found));
    return true;
  }

  async checkPayload(deliveryId: string, stored: StoredGoods, signal: AbortSignal): Promise<void> {
    const found = await this.read(stored, signal);
    if (!found || found === 'sound') return;
    await this.directory.reportLostPayload(deliveryId, stored.blobKey, found);
  }

  private dueIfCheckedBy(): number {
    return this.clock.now() - this.settings.scrubEveryMs;
  }

  /** A file that has been checked leaves the head of the index, so the offset counts only the others. */
  private async checkAllDue(signal: AbortSignal): Promise<void> {
    const due = { ...FIRST, limit: LISTED_AT_ONCE, maxScore: this.dueIfCheckedBy() };
    while (!signal.aborted) {
      const { items } = await this.shelf.list.pageOfParts(SCRUB_INDEX, due);
      for (const { id } of items) {
        const check = (): Promise<boolean> => this.checkIfDue(id, due.maxScore, signal);
        const isDone =
          !this.unreadable.has(id) && (await this.turns.take(`scrub.${id}`, signal, check));
        if (!isDone) due.offset++;
      }
      if (items.length < LISTED_AT_ONCE) return;
    }
  }

  private async checkIfDue(id: string, checkedBy: number, signal: AbortSignal): Promise<boolean> {
    const ref = refOf(id);
    const goods = await this.shelf.find(ref);
    // Another replica may have checked it since it was listed.
    if ((lastCheckedAt(goods) ?? Infinity) > checkedBy) return false;
    const wasRead = await this.check(ref, existing(goods?.copy), signal);
    if (!wasRead) this.unreadable.set(id, true);
    return wasRead;
  }

  private async read(
    stored: StoredGoods,
    signal: AbortSignal,
  ): Promise<DamageKind | 'sound' | undefined> {
    try {
      const pace = await this.pace.nextFile(signal);
      return (await problemIn(this.blobs.scrub(stored, pace))) ?? 'sound';
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      this.errors.inc();
      this.logger.warn({ blob: stored.blobKey, err: error }, 'the scrub could not read a file');
      return undefined;
    }
  }
}
