import { Injectable } from '@nestjs/common';
import type { KeyPool } from '#libs/contracts';
import { Refusal, type Scope } from '#libs/kernel';
import { FreeKeys } from './free-keys.js';
import { KeySales, type Sale } from './key-sales.js';
import { PoolStreams } from './pool-streams.js';
import { isAvailable, type Pool, recordExport, voidKey } from './pool.decider.js';
import { SegmentStore } from './segments/segment-store.js';

/** What has become of a key. */
export interface PoolKey {
  pool: Pool;
  position: number;
  status: 'available' | 'sold' | 'voided';
  sale?: Sale;
  /** The sale that gave its buyer another. */
  replacement?: Sale;
}

/** Names what is done to one key, so that it is done once. */
export function claimIdOf({ poolId }: KeyPool, position: number): string {
  return `${poolId}.${position}`;
}

/** Finds, voids and exports a pool's keys. */
@Injectable()
export class PoolKeys {
  constructor(
    private readonly streams: PoolStreams,
    private readonly segments: SegmentStore,
    private readonly sales: KeySales,
    private readonly freeKeys: FreeKeys,
  ) {}

  async find(owner: Scope, id: string, key: string): Promise<PoolKey> {
    const pool = await this.streams.get(owner, id);
    const position = await this.segments.positionOf(pool, pool.segments, key.trim());
    if (position !== undefined) return this.at(pool, position);
    throw new Refusal('not_found', 'This pool has never had that key. Case counts.', {
      field: 'key',
    });
  }

  async void(owner: Scope, id: string, key: string): Promise<PoolKey> {
    let found = await this.find(owner, id, key);
    if (found.status === 'available') {
      const { pool, position } = found;
      const holdId = `void.${position}`;
      const after = await this.freeKeys.whileReserved(pool, { holdId, quantity: 1 }, () =>
        this.streams.change(pool, (latest, now) => voidKey(latest, position, holdId, now)),
      );
      found = await this.at(after ?? (await this.streams.get(owner, id)), position);
    }
    const { status, sale } = found;
    if (status === 'voided') return found;
    if (!sale) {
      throw new Refusal(
        'invalid_state',
        'Pending payments hold all the keys that are left. Add a key first, or wait for those payments.',
      );
    }
    throw new Refusal(
      'invalid_state',
      'This key has been sold, and its buyer keeps it. Replace it for the buyer, or refund the payment.',
      { payment_intent_id: sale.paymentIntentId },
    );
  }

  /** The keys that are unsold now. The export is on record before any is read. */
  async export(owner: Scope, id: string): Promise<AsyncGenerator<string>> {
    return this.unsold(await this.streams.change(await this.streams.get(owner, id), recordExport));
  }

  private async *unsold(pool: Pool): AsyncGenerator<string> {
    const skipped = new Set(pool.skipped);
    for await (const { position, key } of this.segments.read(pool, pool.segments, pool.cursor)) {
      if (!skipped.has(position)) yield key;
    }
  }

  private async at(pool: Pool, position: number): Promise<PoolKey> {
    if (isAvailable(pool, position)) return { pool, position, status: 'available' };
    const sale = position < pool.cursor ? await this.sales.ofPosition(pool, position) : undefined;
    if (!sale) return { pool, position, status: 'voided' };
    const replacement = await this.sales.ofClaim(pool, claimIdOf(pool, position));
    return { pool, position, status: replacement ? 'voided' : 'sold', sale, replacement };
  }
}
