import { Injectable } from '@nestjs/common';
import {
  evolvePool,
  KEY_POOL_WEBHOOKS,
  type KeyPool,
  type PoolEvent,
  poolStockId,
  type Stock,
  STOCK_FOLD,
  type StockEvent,
} from '#libs/contracts';
import { requestMerchantMail } from '#libs/domain/directory';
import { Clock, existing, isId, notFound, type Scope } from '#libs/kernel';
import {
  type Announcer,
  Journal,
  type Repository,
  WebhookRaiser,
} from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { presentPool } from './key-pool.dto.js';
import { PoolMetrics } from './pool-metrics.js';
import { assertNotDeleted, type Pool } from './pool.decider.js';

const ANNOUNCER: Announcer<KeyPool, PoolEvent> = {
  evolve: evolvePool,
  webhookType: (event) =>
    event.type === 'PoolKeysSold' && event.replaces === undefined
      ? null
      : KEY_POOL_WEBHOOKS[event.type],
  present: (pool, event) =>
    Object.assign(
      presentPool(pool),
      event.type === 'PoolKeysSold' && { payment_intent_id: event.paymentIntentId },
    ),
};

export function streamIdOf(pool: KeyPool): string {
  return poolStockId(pool, pool.poolId);
}

export function poolIn(stock: Stock | undefined): Pool {
  return { ...existing(stock?.pool), ...existing(stock?.layout) };
}

/** Reads and writes the pools' streams, with the webhooks and mail that tell of a change. */
@Injectable()
export class PoolStreams {
  readonly repository: Repository<Stock, StockEvent>;

  constructor(
    journal: Journal,
    metrics: PoolMetrics,
    private readonly webhooks: WebhookRaiser,
    private readonly keyring: Keyring,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(STOCK_FOLD, (event) => metrics.count(event));
  }

  /** Also a pool that has been deleted. */
  async find(owner: Scope, id: string): Promise<Pool | undefined> {
    const stock = isId('pool', id) ? await this.repository.load(poolStockId(owner, id)) : undefined;
    return stock && poolIn(stock);
  }

  async get(owner: Scope, id: string): Promise<Pool> {
    const pool = await this.find(owner, id);
    if (!pool) throw notFound('key pool', id);
    assertNotDeleted(pool);
    return pool;
  }

  async reload(known: KeyPool): Promise<Pool> {
    return poolIn(await this.repository.load(streamIdOf(known)));
  }

  async change(known: KeyPool, decide: (pool: Pool, now: number) => PoolEvent[]): Promise<Pool> {
    const after = await this.repository.update(streamIdOf(known), (stock) =>
      this.announce(stock.pool, decide(poolIn(stock), this.clock.now())),
    );
    return poolIn(after);
  }

  announce(before: KeyPool | undefined, events: PoolEvent[]): PoolEvent[] {
    const warns = events.some(({ type }) => type === 'PoolRanLow' || type === 'PoolRanOut');
    const after = warns ? events.reduce<KeyPool | undefined>(evolvePool, before) : undefined;
    const mail = after?.lowStockThreshold ? [this.lowStockMail(after)] : [];
    return this.webhooks.announce(ANNOUNCER, before, [...events, ...mail]);
  }

  private lowStockMail(pool: KeyPool): PoolEvent {
    return requestMerchantMail(this.keyring, pool, {
      kind: 'low_stock',
      url: `${this.site.url}/dashboard/pools/${pool.poolId}`,
      poolName: pool.name,
      available: pool.available,
      threshold: pool.lowStockThreshold,
    });
  }
}
