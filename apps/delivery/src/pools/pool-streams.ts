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
import { Clock, existing, isId, notFound, type Scope } from '#libs/kernel';
import {
  type Announcer,
  Journal,
  type Repository,
  WebhookRaiser,
} from '#libs/runtime/event-sourcing';
import { presentPool } from './key-pool.dto.js';
import { assertNotDeleted, type Pool } from './pool.decider.js';

const ANNOUNCER: Announcer<KeyPool, PoolEvent> = {
  evolve: evolvePool,
  webhookType: (event) =>
    event.type === 'PoolKeysSold' && event.replaces === undefined
      ? null
      : KEY_POOL_WEBHOOKS[event.type],
  present: presentPool,
};

export function streamIdOf(pool: KeyPool): string {
  return poolStockId(pool, pool.poolId);
}

export function poolIn(stock: Stock | undefined): Pool {
  return { ...existing(stock?.pool), ...existing(stock?.layout) };
}

/** Reads and writes the pools' streams, with the webhooks that tell of a change. */
@Injectable()
export class PoolStreams {
  readonly repository: Repository<Stock, StockEvent>;

  constructor(
    journal: Journal,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(STOCK_FOLD);
  }

  async get(owner: Scope, id: string): Promise<Pool> {
    const stock = isId('pool', id) ? await this.repository.load(poolStockId(owner, id)) : undefined;
    if (!stock) throw notFound('key pool', id);
    const pool = poolIn(stock);
    assertNotDeleted(pool);
    return pool;
  }

  /** Also a pool that has been deleted. */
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
    return this.webhooks.announce(ANNOUNCER, before, events);
  }
}
