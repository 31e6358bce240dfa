import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { streamId } from '#libs/contracts';
import { Inventory, type NeededBlob } from '#libs/domain/goods';
import { Clock, DAY_MS, Logger, withContext } from '#libs/kernel';
import { BLOB_FOLDERS, BlobStore, EventStore, LOG_START } from '#libs/ports';
import { isDamage, SharedChores } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { ScrubThrottle } from './scrub-throttle.js';
import { Scrubber } from './scrubber.js';

const FOLDERS = [
  BLOB_FOLDERS.goods,
  BLOB_FOLDERS.payloads,
  BLOB_FOLDERS.checksums,
  BLOB_FOLDERS.keyPools,
];
/** Far beyond any upload, and long enough to notice that the log was restored to the wrong point. */
const ORPHAN_GRACE_MS = 7 * DAY_MS;
const MAX_ORPHANS = 10_000;
const COST_PER_EVENT_BYTES = 1024;
const QUERY = { categories: ['merchant', 'goods', 'preparation', 'stock'], limit: 500 };

/** If it is lost, every orphan's wait begins again. */
interface LastSweep {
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
    chores: SharedChores,
    metrics: Metrics,
    private readonly scrubber: Scrubber,
    private readonly throttle: ScrubThrottle,
    private readonly store: EventStore,
    private readonly blobs: BlobStore,
    settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    chores.repeat<LastSweep>('goods-sweep', settings.scrubEveryMs, (last, signal) =>
      withContext({ actor: 'service:crypto-worker' }, () =>
        this.sweep(last?.orphans ?? {}, signal),
      ),
    );
    this.deleted = metrics.counter('orphans_deleted_total', 'Blobs that nothing needed', {});
  }

  private async sweep(known: LastSweep['orphans'], signal: AbortSignal): Promise<LastSweep> {
    // Listed first, so that the log has every claim that was made by then.
    const keys: string[] = [];
    for (const folder of FOLDERS) for await (const key of this.blobs.list(folder)) keys.push(key);
    const inventory = await this.readInventory(signal);
    const found = inventory.orphansAmong(keys).slice(0, MAX_ORPHANS);
    const orphans = await this.deleteOrphans(found, known, this.clock.now());

    for (const stored of inventory.needed) {
      const deliveryId = streamId('preparation', stored.stream);
      if (deliveryId) await this.checkPayload(deliveryId, stored, signal);
    }
    return { orphans };
  }

  private async readInventory(signal: AbortSignal): Promise<Inventory> {
    const inventory = new Inventory();
    for (let after = LOG_START; ;) {
      const events = await this.store.readLog(after, QUERY);
      for (const event of events) inventory.add(event);
      await this.throttle.spend(events.length * COST_PER_EVENT_BYTES, signal);
      const last = events[QUERY.limit - 1];
      if (!last) return inventory;
      after = last.position;
    }
  }

  /** One damaged stream must not end the sweep. The repository has reported it. */
  private async checkPayload(id: string, stored: NeededBlob, signal: AbortSignal): Promise<void> {
    await this.scrubber.checkPayload(id, stored, signal).catch((error: unknown) => {
      if (!isDamage(error)) throw error;
    });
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
