import { Injectable } from '@nestjs/common';
import type { Delivery, OrderItem, Receipt } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { Clock, existing } from '#libs/kernel';
import { FirstEvents, type Order } from '../creation/first-events.js';
import { settleOrder } from '../dynamic/order.decider.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { Links } from '../links/links.js';
import { Receipts } from '../receipts/receipts.js';
import { carryOver, placeAfter } from './reissue.decider.js';

/** Makes the delivery that replaces a reissued one. Any caller finishes what a crash left undone. */
@Injectable()
export class Successors {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly firstEvents: FirstEvents,
    private readonly payments: PaymentDirectory,
    private readonly receipts: Receipts,
    private readonly links: Links,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {}

  async of(replaced: Delivery): Promise<Delivery> {
    const { successorId } = existing(replaced.replacement);
    const stored = (await this.deliveries.find(successorId)) ?? (await this.create(replaced));
    // A refund that succeeded meanwhile may not have found it.
    const successor = await this.deliveries.revokeIfRefunded(stored);
    return awaitsReceipt(successor) ? this.settle(successor) : successor;
  }

  private async create(replaced: Delivery): Promise<Delivery> {
    const { successorId: id } = existing(replaced.replacement);
    const payment = existing(await this.payments.find(replaced.paymentId));
    const key = await this.buyers.of(replaced);
    const events = [
      ...(await this.firstEvents.of(id, payment, orderAfter(key.revealDelivery(replaced)))),
      ...carryOver(replaced.items, this.clock.now()),
    ];
    return existing(await this.deliveries.repository.execute(id, (known) => (known ? [] : events)));
  }

  /** In an append of its own, since a receipt signs the hash of the events before it. */
  private async settle(successor: Delivery): Promise<Delivery> {
    const issue = await this.receipts.issuerFor(successor);
    const link = this.links.newSeed();
    return this.deliveries.change(successor.id, (latest, now, headHash) => {
      const issueReceipt = (checksum: string): Receipt => issue(now, headHash, checksum);
      return awaitsReceipt(latest) ? settleOrder(latest, { link, now, issueReceipt }) : [];
    });
  }
}

function awaitsReceipt({ items, status }: Delivery): boolean {
  return items.length > 0 && status === 'pending';
}

function orderAfter(replaced: Delivery): Order {
  const { recipientKey, keyDerivation } = replaced;
  const sameKey = keyDerivation
    ? { keyDerivation, recipientKey: existing(recipientKey) }
    : undefined;
  return {
    deliveryType: replaced.type,
    goodsType: replaced.goodsType,
    checksum: replaced.checksum,
    ttlSeconds: replaced.ttlSeconds,
    filename: replaced.filename,
    filenameFromUrl: replaced.filenameFromUrl,
    sealedSourceUrl: replaced.sealedSourceUrl,
    sealedCallbackUrl: replaced.sealedCallbackUrl,
    maxDownloads: replaced.maxDownloads,
    items: replaced.items.map(asOrdered),
    encryption: replaced.replacement?.encryption ?? sameKey,
    metadata: replaced.metadata,
    reissue: placeAfter(replaced),
    editionId: replaced.editionId,
    block: replaced.block,
  };
}

function asOrdered(item: OrderItem): OrderItem {
  const { productId, variantId, name, variantName, quantity, price } = item;
  const { customFields, fromPool, license } = item;
  return {
    productId,
    variantId,
    name,
    variantName,
    quantity,
    price,
    customFields,
    fromPool,
    license,
  };
}
