import { Injectable } from '@nestjs/common';
import type { KeyPool, StockEvent, StockLevel } from '#libs/contracts';
import { Clock, existing, Logger, MINUTE_MS, scopeKey, SECOND_MS, withContext } from '#libs/kernel';
import {
  type JobRunner,
  type ReadModel,
  SharedChores,
  Workers,
} from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import {
  ALL_POOLS_INDEX,
  DAMAGED_POOLS_INDEX,
  repairDueAt,
  STOCK_LEVELS,
} from '../../stock/stock.projection.js';
import { poolIn, PoolStreams, streamIdOf } from '../pool-streams.js';
import { PoolDamage } from './pool-damage.js';

const RETRY_MS = { least: 2 * SECOND_MS, most: 5 * MINUTE_MS };
const PAGE_POOLS = 50;

/** Looks for damage to every pool now and then, and for the repair of a damaged one often. */
@Injectable()
export class PoolScrubber {
  private readonly list: ReadModel<StockLevel, StockEvent>;
  private readonly runner: JobRunner<undefined>;

  constructor(
    workers: Workers,
    chores: SharedChores,
    metrics: Metrics,
    settings: Settings,
    private readonly streams: PoolStreams,
    private readonly damage: PoolDamage,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.list = workers.readModel(STOCK_LEVELS);
    this.runner = workers.runJobs<undefined>({
      service: 'delivery',
      queue: STOCK_LEVELS.name,
      concurrency: 2,
      laneConcurrency: 1,
      run: (id, signal) => this.lookForRepair(id, signal),
    });
    chores.repeat('pool-scrub', settings.scrubEveryMs, (_, signal) =>
      withContext({ actor: 'service:delivery' }, () => this.checkAll(signal)),
    );
    metrics
      .gauge('pools_damaged', 'Key pools whose sales are paused until a file is restored')
      .add(
        {},
        async () =>
          (await this.list.page(DAMAGED_POOLS_INDEX, { offset: 0, limit: 1, ascending: true }))
            .total,
      );
  }

  /** Does not wait for the next look, which may be minutes away. */
  lookNow(pool: KeyPool): void {
    const work = {
      id: streamIdOf(pool),
      lane: scopeKey(pool),
      dueAt: this.clock.now(),
      handed: undefined,
    };
    this.runner.handOver(work);
  }

  private async lookForRepair(id: string, signal: AbortSignal): Promise<number | undefined> {
    const stock = existing(await this.streams.repository.load(id));
    const since = repairDueAt(stock);
    if (since === undefined) return undefined;
    await this.damage.check(poolIn(stock), signal);
    // A repair clears the timer. Until then the wait doubles.
    const now = this.clock.now();
    return now + Math.min(RETRY_MS.most, Math.max(RETRY_MS.least, now - since));
  }

  private async checkAll(signal: AbortSignal): Promise<object> {
    for (let offset = 0; ; offset += PAGE_POOLS) {
      const request = { offset, limit: PAGE_POOLS, ascending: true };
      const { items } = await this.list.pageOfParts(ALL_POOLS_INDEX, request);
      for (const { id } of items) await this.checkOne(id, signal);
      if (items.length < PAGE_POOLS) return {};
    }
  }

  /** One pool that cannot be read must not keep the others from being checked. */
  private async checkOne(id: string, signal: AbortSignal): Promise<void> {
    try {
      await this.damage.check(poolIn(await this.streams.repository.load(id)), signal);
    } catch (error) {
      signal.throwIfAborted();
      this.logger.warn({ stream: `stock-${id}`, err: error }, 'the scrub could not read a file');
    }
  }
}
