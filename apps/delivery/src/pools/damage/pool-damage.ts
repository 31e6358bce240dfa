import { Injectable } from '@nestjs/common';
import type { DamageKind, KeyPool, KeySegment } from '#libs/contracts';
import { CheckedBlobs, damageFoundBy } from '#libs/domain/goods';
import { Logger, Refusal } from '#libs/kernel';
import { PoolStreams } from '../pool-streams.js';
import type { Pool } from '../pool.decider.js';
import { delayDelivery, markDamaged, markRepaired } from './damage.decider.js';

export class DamagedKeys extends Refusal {
  constructor() {
    super(
      'goods_unavailable',
      "The pool's keys are damaged in storage, and its sales are paused until the operator restores them.",
      { reason: 'damaged' },
    );
  }
}

/** Keeps a pool's stream true about its storage, since payments are refused by that stream. */
@Injectable()
export class PoolDamage {
  constructor(
    private readonly streams: PoolStreams,
    private readonly blobs: CheckedBlobs,
    private readonly logger: Logger,
  ) {}

  async assertIntact(pool: KeyPool, segment: KeySegment): Promise<void> {
    if (await this.inspect(pool, segment)) throw new DamagedKeys();
  }

  /** Reads every segment, and records damage or its end. */
  async check(pool: Pool, signal: AbortSignal): Promise<void> {
    let isIntact = true;
    for (const segment of pool.segments) {
      signal.throwIfAborted();
      if (await this.inspect(pool, segment)) isIntact = false;
    }
    if (isIntact && pool.damage) await this.streams.change(pool, markRepaired);
  }

  /** Has the repair serve that delivery. Resolves false if no repair is awaited. */
  async delay(pool: KeyPool, deliveryId: string): Promise<boolean> {
    const after = await this.streams.change(pool, (latest) => delayDelivery(latest, deliveryId));
    return after.damage !== undefined;
  }

  private async inspect(pool: KeyPool, segment: KeySegment): Promise<DamageKind | undefined> {
    const problem = await damageFoundBy(this.blobs.verify(segment));
    if (!problem) return undefined;
    const blob = segment.blobKey;
    const { damage } = await this.streams.change(pool, (latest, now) =>
      markDamaged(latest, blob, now),
    );
    const fields = { merchant_id: pool.merchantId, pool_id: pool.poolId, blob, problem };
    if (damage) this.logger.error(fields, 'a stored file is damaged');
    return problem;
  }
}
