import { Injectable } from '@nestjs/common';
import { type Delivery, type DeliveryItem, type ItemFailure, originalIdOf } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import { type ItemSource, ItemSources } from '../dynamic/item-sources.js';
import { DamagedKeys, PoolDamage } from './damage/pool-damage.js';
import { KeySales } from './key-sales.js';
import { PoolStreams } from './pool-streams.js';
import { SegmentStore } from './segments/segment-store.js';

const OUT_OF_STOCK = { code: 'out_of_stock', cause: 'The key pool has too few keys.' };

/** Supplies the items of `keys` deliveries. An item has the same keys in every round and reissue. */
@Injectable()
export class PoolSource implements ItemSource {
  constructor(
    sources: ItemSources,
    private readonly streams: PoolStreams,
    private readonly sales: KeySales,
    private readonly segments: SegmentStore,
    private readonly payments: PaymentDirectory,
    private readonly damage: PoolDamage,
  ) {
    sources.register('keys', this);
  }

  async supply(
    delivery: Delivery,
    item: DeliveryItem,
  ): Promise<string[] | ItemFailure | undefined> {
    const { productId, number, quantity } = item;
    const known = await this.streams.find(delivery, productId);
    if (!known) return OUT_OF_STOCK;
    const { paymentIntentId, late } = existing(await this.payments.find(delivery.paymentId));
    const deliveryId = originalIdOf(delivery);
    const claimId = `${deliveryId}_${number}`;
    const claim = { claimId, paymentIntentId, deliveryId, item: number, quantity };
    const sale = await this.sales.sell(known, claim, !late);
    if (!sale) return OUT_OF_STOCK;
    // The keys may have been added since the pool was read.
    const isKnown = sale.positions.every((position) => position < known.added);
    const pool = isKnown ? known : await this.streams.reload(known);
    try {
      return await this.segments.keysAt(pool, pool.segments, sale.positions);
    } catch (error) {
      if (error instanceof DamagedKeys && (await this.damage.delay(pool, delivery.id)))
        return undefined;
      throw error;
    }
  }
}
