import { Injectable } from '@nestjs/common';
import {
  type KeyPool,
  poolStockId,
  type Stock,
  type StockEvent,
  type StockLevel,
} from '#libs/contracts';
import { Clock, newId, Refusal, type Scope, scopeKey, scopeOf, timestamp } from '#libs/kernel';
import { type Created, Idempotency, type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { STOCK_LEVELS } from '../stock/stock.projection.js';
import { FreeKeys } from './free-keys.js';
import { type ImportResult, KeyImports } from './key-imports.js';
import type { CreateKeyPoolRequest } from './key-pool.dto.js';
import { poolIn, PoolStreams } from './pool-streams.js';
import { PoolUsers } from './pool-users.js';
import { deletePool, type Pool, type PoolChanges, update } from './pool.decider.js';

@Injectable()
export class KeyPools {
  readonly list: ReadModel<StockLevel, StockEvent>;

  constructor(
    workers: Workers,
    private readonly streams: PoolStreams,
    private readonly imports: KeyImports,
    private readonly freeKeys: FreeKeys,
    private readonly users: PoolUsers,
    private readonly idempotency: Idempotency,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.list = workers.readModel(STOCK_LEVELS);
  }

  async create(owner: Scope, request: CreateKeyPoolRequest, key?: string): Promise<Created<Pool>> {
    const created = await this.idempotency.create<Stock, StockEvent>({
      owner: scopeKey(owner),
      operation: 'createKeyPool',
      key,
      request,
      repository: this.streams.repository,
      describe: (first) => ({ name: poolIn(first).name }),
      plan: (reservedId) => {
        const poolId = reservedId?.split('.').at(-1) ?? newId('pool');
        const events = this.streams.announce(undefined, [
          {
            type: 'PoolCreated',
            ...scopeOf(owner),
            poolId,
            name: request.name,
            lowStockThreshold: request.low_stock_threshold,
            secretKeyId: this.keyring.currentKeyId,
            createdAt: timestamp(this.clock.now()),
          },
        ]);
        const id = poolStockId(owner, poolId);
        return { id, isNew: reservedId === undefined, decide: () => events };
      },
    });
    return { ...created, result: poolIn(created.result) };
  }

  get(owner: Scope, id: string): Promise<KeyPool> {
    return this.streams.get(owner, id);
  }

  async update(owner: Scope, id: string, changes: PoolChanges): Promise<KeyPool> {
    return this.streams.change(await this.get(owner, id), (pool, now) =>
      update(pool, changes, now),
    );
  }

  /** Adds all of the keys that the pool has never had, or none. */
  async add(
    owner: Scope,
    id: string,
    keys: AsyncIterable<string>,
    { dryRun = false }: { dryRun?: boolean } = {},
  ): Promise<ImportResult> {
    const pool = await this.streams.get(owner, id);
    return dryRun ? this.imports.preview(pool, keys) : this.imports.add(pool, keys);
  }

  async delete(owner: Scope, id: string): Promise<KeyPool> {
    const known = await this.get(owner, id);
    await this.users.assertNone(known);
    const quantity = known.available;
    const deleted = await this.freeKeys.whileReserved(known, { holdId: id, quantity }, () =>
      this.streams.change(known, (pool, now) => deletePool(pool, quantity, now)),
    );
    if (deleted) return deleted;
    throw new Refusal(
      'invalid_state',
      'Pending payments hold keys of this pool. Cancel them, or wait until they are paid or expire.',
    );
  }
}
