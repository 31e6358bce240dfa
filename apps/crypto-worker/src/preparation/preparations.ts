import { Injectable } from '@nestjs/common';
import { type Preparation, PREPARATION_FOLD, type PreparationEvent } from '#libs/contracts';
import { DamagedGoods, GoodsDirectory } from '#libs/domain/goods';
import { Clock, every, existing, Logger, SECOND_MS } from '#libs/kernel';
import { Journal, type Repository, Workers } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { SourceFailure } from '../sources/source-failure.js';
import { GoodsPreparer } from './goods-preparer.js';
import {
  complete,
  dueAt,
  isCurrentAttempt,
  isReleased,
  markCleared,
  mayAwaitRepair,
  postponeForRepair,
  retryOrFail,
  start,
  startEncrypting,
} from './preparation.decider.js';
import { PREPARATIONS } from './preparations.projection.js';

const REPAIR_POLL_MS = 5 * SECOND_MS;

/** Runs each delivery's preparation as a leased job, and clears up when the delivery is over. */
@Injectable()
export class Preparations {
  readonly repository: Repository<Preparation, PreparationEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly preparer: GoodsPreparer,
    private readonly goods: GoodsDirectory,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.repository = journal.repository(PREPARATION_FOLD);
    workers.runJobs({
      service: 'crypto-worker',
      queue: PREPARATIONS.name,
      concurrency: 48,
      laneConcurrency: 8,
      run: (id, signal) => this.advance(id, signal),
    });
  }

  private async advance(id: string, signal: AbortSignal): Promise<number | undefined> {
    if (await this.awaitsRepair(id)) return this.clock.now() + REPAIR_POLL_MS;
    let preparation = await this.change(id, start);
    if (preparation.status === 'running') preparation = await this.attempt(preparation, signal);
    if (isReleased(preparation)) {
      await this.preparer.clear(preparation);
      preparation = await this.change(id, markCleared);
    }
    return dueAt(preparation);
  }

  private async awaitsRepair(id: string): Promise<boolean> {
    const order = existing(await this.repository.load(id));
    if (!mayAwaitRepair(order, this.clock.now())) return false;
    return (await this.goods.find(order))?.damage !== undefined;
  }

  private async attempt(order: Preparation, stop: AbortSignal): Promise<Preparation> {
    const { deliveryId: id, attempt } = order;
    const superseded = new AbortController();
    const watch = every(SECOND_MS, async () => {
      const latest = await this.repository.load(id).catch(() => undefined);
      if (latest && !isCurrentAttempt(latest, attempt)) superseded.abort();
    });
    try {
      const goods = await this.preparer.prepare(
        order,
        () => this.change(id, (p, now) => startEncrypting(p, attempt, now)),
        AbortSignal.any([stop, superseded.signal]),
      );
      return await this.change(id, (p, now) => complete(p, attempt, goods, now));
    } catch (error) {
      if (superseded.signal.aborted) return await this.change(id, () => []);
      if (error instanceof DamagedGoods) {
        return await this.change(id, (p, now) => postponeForRepair(p, attempt, now));
      }
      if (!(error instanceof SourceFailure)) throw error;
      this.logger.warn({ delivery_id: id, attempt, code: error.code }, error.message);
      const { sourceRetryMs } = this.settings;
      return await this.change(id, (p, now) => retryOrFail(p, attempt, error, sourceRetryMs, now));
    } finally {
      watch[Symbol.dispose]();
    }
  }

  private change(
    id: string,
    decide: (preparation: Preparation, now: number) => PreparationEvent[],
  ): Promise<Preparation> {
    return this.repository.update(id, (preparation) => decide(preparation, this.clock.now()));
  }
}
