import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { streamId } from '#libs/contracts';
import { Inventory } from '#libs/domain/goods';
import { Clock, DAY_MS, HOUR_MS, Logger, withContext } from '#libs/kernel';
import { BLOB_FOLDERS, BlobStore, EventStore, ViewStore } from '#libs/ports';
import { LeaseKeeper, readLog, Workers } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { ScrubThrottle } from './scrub-throttle.js';
import { Scrubber } from './scrubber.js';

const NAME = 'goods-sweep';
const FOLDERS = [BLOB_FOLDERS.goods, BLOB_FOLDERS.payloads, BLOB_FOLDERS.checksums];
/** Far beyond any upload, and long enough to notice that the log was restored to the wrong point. */
const ORPHAN_GRACE_MS = 7 * DAY_MS;
const MAX_ORPHANS = 10_000;
const COST_PER_EVENT_BYTES = 1024;

/** Kept with the read models. If it is lost, every orphan's wait begins again. */
interface LastSweep {
  at: number;
  /** When each was first seen. */
  orphans: Record<string, number>;
}

/**
 * Compares storage with the log: deletes the blobs that a crash left behind, and checks the payloads,
 * which no read model lists. It reads the log itself, since a read model may lag or be incomplete.
 */
@Injectable()
export class OrphanCollector {
  private readonly deleted: Counter;

  constructor(
    workers: Workers,
    metrics: Metrics,
    private readonly scrubber: Scrubber,
    private readonly throttle: ScrubThrottle,
    private readonly store: EventStore,
    private readonly views: ViewStore,
    leases: LeaseKeeper,
    private readonly blobs: BlobStore,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    workers.repeat(NAME, Math.min(HOUR_MS, settings.scrubEveryMs), (signal) =>
      withContext({ actor: 'service:crypto-worker' }, () =>
        leases.run(NAME, () => this.sweepIfDue(signal)),
      ),
    );
    this.deleted = metrics.counter('orphans_deleted_total', 'Blobs that nothing needed', {});
  }

  private async sweepIfDue(signal: AbortSignal): Promise<void> {
    const [last] = (await this.views.get(NAME, ['last'])) as (LastSweep | undefined)[];
    if (last && this.clock.now() < last.at + this.settings.scrubEveryMs) return;
    await this.sweep(last?.orphans ?? {}, signal);
  }

  private async sweep(known: LastSweep['orphans'], signal: AbortSignal): Promise<void> {
    // Listed first, so that the log has every claim that was made by then.
    const keys: string[] = [];
    for (const folder of FOLDERS) for await (const key of this.blobs.list(folder)) keys.push(key);
    const inventory = new Inventory();
    for await (const events of readLog(this.store)) {
      for (const event of events) inventory.add(event);
      await this.throttle.spend(events.length * COST_PER_EVENT_BYTES, signal);
    }

    const at = this.clock.now();
    const found = inventory.orphansAmong(keys).slice(0, MAX_ORPHANS);
    const orphans = await this.deleteOrphans(found, known, at);
    const from = await this.views.checkpoint(NAME);
    const value: LastSweep = { at, orphans };
    await this.views.commit(NAME, from, await this.store.head(), [
      { kind: 'put', key: 'last', value },
    ]);

    for (const stored of inventory.needed) {
      const deliveryId = streamId('preparation', stored.stream);
      if (deliveryId) await this.scrubber.checkPayload(deliveryId, stored, signal);
    }
  }

  /** Deletes those that have waited long enough, and resolves with the others. */
  private async deleteOrphans(
    orphans: string[],
    known: LastSweep['orphans'],
    now: number,
  ): Promise<LastSweep['orphans']> {
    const waiting: LastSweep['orphans'] = {};
    for (const key of orphans) {
      const since = known[key] ?? now;
      if (now < since + ORPHAN_GRACE_MS) {
        waiting[key] = since;
        if (!known[key]) this.logger.warn({ blob: key }, 'no event claims a stored file');
        continue;
      }
      await this.blobs.delete(key);
      this.deleted.inc();
      this.logger.info({ blob: key }, 'deleted a stored file that no event claimed for a week');
    }
    return waiting;
  }
}
