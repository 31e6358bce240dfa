import { Injectable } from '@nestjs/common';
import type { Delivery } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { DeliverablesStore, type OpenDeliverables } from '#libs/domain/fulfillment';
import { Clock, existing, Refusal, Unavailable } from '#libs/kernel';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryMail } from '../lifecycle/delivery-mail.js';
import { refusalFor } from '../lifecycle/refusals.js';
import { Links } from '../links/links.js';
import { Receipts } from '../receipts/receipts.js';
import { MERCHANT, reissue } from '../reissues/reissue.decider.js';
import { Successors } from '../reissues/successors.js';
import { KeySales, type Sale } from './key-sales.js';
import { claimIdOf, type PoolKey } from './pool-keys.js';
import { PoolStreams } from './pool-streams.js';
import type { Pool } from './pool.decider.js';
import { changeKeys } from './replacement.decider.js';
import { SegmentStore } from './segments/segment-store.js';

/** How often reissues, or replacements of the item's other keys, may get in first. */
const MAX_ATTEMPTS = 20;

/**
 * The pool's stream decides a replacement, once for each bad key. The request, a repeat of it, and a
 * consumer of that event can then each put the new key into the buyer's delivery.
 */
@Injectable()
export class KeyReplacements {
  constructor(
    private readonly streams: PoolStreams,
    private readonly sales: KeySales,
    private readonly segments: SegmentStore,
    private readonly deliveries: Deliveries,
    private readonly successors: Successors,
    private readonly payments: PaymentDirectory,
    private readonly store: DeliverablesStore,
    private readonly receipts: Receipts,
    private readonly links: Links,
    private readonly mail: DeliveryMail,
    private readonly clock: Clock,
  ) {}

  async replace(found: PoolKey): Promise<PoolKey> {
    const replacement = found.replacement ?? (await this.sellAnother(found));
    // The new key may have been added since the pool was read.
    const pool = await this.streams.reload(found.pool);
    await this.handOver(pool, replacement);
    return { ...found, pool, status: 'voided', replacement };
  }

  /** Idempotent: it does nothing once the bad key has left the delivery. */
  async handOver(pool: Pool, replacement: Sale): Promise<void> {
    const { oldKey, newKey } = await this.keysOf(pool, replacement);
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const delivery = await this.latestDeliveryOf(replacement);
      const given = await this.givenBy(delivery, replacement);
      if (delivery.status === 'revoked' || !given?.lines.includes(oldKey)) return;
      if (delivery.status === 'expired') {
        await this.deliveries.change(delivery.id, (latest, now) =>
          latest.replacement ? [] : reissue(latest, { requester: MERCHANT, now }),
        );
        continue;
      }
      const index = given.lines.indexOf(oldKey);
      await this.change(delivery, replacement.item, index, given.lines.with(index, newKey));
    }
    throw new Unavailable('delivery');
  }

  async keysOf(pool: Pool, replacement: Sale): Promise<{ oldKey: string; newKey: string }> {
    const keyAt = async (position: number | undefined): Promise<string> =>
      existing((await this.segments.keysAt(pool, pool.segments, [existing(position)]))[0]);
    const { replaces, positions } = replacement;
    return { oldKey: await keyAt(replaces), newKey: await keyAt(positions[0]) };
  }

  async latestDeliveryOf({ deliveryId }: Sale): Promise<Delivery> {
    let delivery = existing(await this.deliveries.find(deliveryId));
    while (delivery.replacement) delivery = await this.successors.of(delivery);
    return this.deliveries.bringUpToDate(delivery);
  }

  private async sellAnother({ pool, position, sale }: PoolKey): Promise<Sale> {
    if (!sale) {
      throw new Refusal(
        'invalid_state',
        'Nobody has bought this key, so there is none to replace.',
      );
    }
    const delivery = await this.latestDeliveryOf(sale);
    if (delivery.status === 'revoked') throw refusalFor(delivery, this.clock.now());
    if (sale.replaces !== undefined) await this.handOver(pool, sale);
    if (!delivery.items[sale.item - 1]?.deliverables) {
      const message = 'The buyer has not been given this key yet. Try again once they have it.';
      throw new Refusal('delivery_not_ready', message, { status: delivery.status }, 1);
    }
    const { paymentIntentId, deliveryId, item } = sale;
    const claim = { paymentIntentId, deliveryId, item, quantity: 1, replaces: position };
    const sold = await this.sales.sell(
      pool,
      { ...claim, claimId: claimIdOf(pool, position) },
      false,
    );
    if (sold) return sold;
    throw new Refusal(
      'out_of_stock',
      'The pool has no key that is neither sold nor held for a pending payment. Add keys, and try again.',
    );
  }

  private async givenBy(delivery: Delivery, { item }: Sale): Promise<OpenDeliverables | undefined> {
    const deliverables = delivery.items[item - 1]?.deliverables;
    return deliverables && this.store.open(delivery, deliverables);
  }

  private async change(
    delivery: Delivery,
    item: number,
    index: number,
    lines: string[],
  ): Promise<void> {
    const { checksum } = existing(delivery.items[item - 1]?.deliverables);
    const deliverables = await this.store.save(delivery, delivery.id, lines);
    const payment = existing(await this.payments.find(delivery.paymentId));
    const mail = await this.mail.request(payment, { kind: 'key_replaced' });
    const issue = await this.receipts.issuerFor(delivery);
    const link = this.links.newSeed();
    await this.deliveries.change(delivery.id, (latest, now, headHash) => {
      const events = changeKeys(
        latest,
        { item, index, checksum, deliverables },
        { link, now, issueReceipt: (sum) => issue(now, headHash, sum) },
      );
      return events.length > 0 ? [...events, ...mail] : [];
    });
  }
}
