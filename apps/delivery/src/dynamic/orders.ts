import { Injectable } from '@nestjs/common';
import { type Deliverables, type Delivery, type DeliveryItem, sealedAs } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { DeliverablesStore } from '#libs/domain/fulfillment';
import { existing } from '#libs/kernel';
import { Deliveries } from '../lifecycle/deliveries.js';
import { Links } from '../links/links.js';
import { Receipts } from '../receipts/receipts.js';
import { Stocks } from '../stock/stocks.js';
import { callIdOf } from './item-rules.js';
import { type ItemSource, ItemSources } from './item-sources.js';
import { callFor, itemAwaiting, type ItemOutcome, settleItem } from './order.decider.js';
import { itemCallBody } from './sellauth-format.js';

const OUT_OF_STOCK = { code: 'out_of_stock', cause: 'There is too little in stock.' };

/** For each item: asks its source, or takes stock and calls the merchant, and records the outcome. Idempotent. */
@Injectable()
export class Orders {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly payments: PaymentDirectory,
    private readonly stocks: Stocks,
    private readonly receipts: Receipts,
    private readonly store: DeliverablesStore,
    private readonly links: Links,
    private readonly buyers: BuyerKeys,
    private readonly sources: ItemSources,
  ) {}

  async callWaitingItems(id: string): Promise<void> {
    const delivery = await this.deliveries.bringUpToDate(existing(await this.deliveries.find(id)));
    const source = this.sources.of(delivery);
    for (const item of delivery.items) {
      if (item.status !== 'pending' || item.isCalled) continue;
      await (source ? this.supply(source, delivery, item) : this.call(delivery, item));
    }
  }

  /** Stock goes back first, so that whoever hears of the failure finds it there. */
  async settle(id: string, callId: string, answer: ItemOutcome): Promise<void> {
    const delivery = existing(await this.deliveries.find(id));
    if (!('deliverables' in answer)) await this.returnStock(delivery, callId);
    await this.record(delivery, callId, answer);
  }

  async returnStock(delivery: Delivery, callId: string): Promise<void> {
    const item = delivery.items.find((one) => callIdOf(delivery.id, one) === callId);
    if (item) await this.stocks.returnUnits(delivery, item, callId);
  }

  private async supply(source: ItemSource, delivery: Delivery, item: DeliveryItem): Promise<void> {
    const callId = callIdOf(delivery.id, item);
    if (!itemAwaiting(delivery, callId)) return;
    const supplied = await source.supply(delivery, item, callId);
    if (!supplied) return;
    const outcome = Array.isArray(supplied)
      ? { deliverables: await this.store.save(delivery, delivery.id, supplied) }
      : supplied;
    await this.record(delivery, callId, outcome);
  }

  private async record(delivery: Delivery, callId: string, answer: ItemOutcome): Promise<void> {
    const given = itemAwaiting(delivery, callId)?.deliverables;
    const outcome =
      given && 'deliverables' in answer
        ? { deliverables: await this.mergeDeliverables(delivery, given, answer.deliverables) }
        : answer;
    const issue = await this.receipts.issuerFor(delivery);
    const link = this.links.newSeed();
    await this.deliveries.change(delivery.id, (latest, now, headHash) =>
      settleItem(latest, callId, outcome, {
        link,
        now,
        issueReceipt: (checksum) => issue(now, headHash, checksum),
      }),
    );
  }

  /** A handler may answer with all of an item's keys, so those already given are not added again. */
  private async mergeDeliverables(
    delivery: Delivery,
    given: Deliverables,
    answered: Deliverables,
  ): Promise<Deliverables> {
    const { salt, lines } = await this.store.open(delivery, given);
    const known = new Set(lines.map((line) => line.trim()));
    const more = (await this.store.open(delivery, answered)).lines;
    const added = more.filter((line) => !known.has(line.trim()));
    return this.store.save(delivery, delivery.id, [...lines, ...added], salt);
  }

  private async call(delivery: Delivery, item: DeliveryItem): Promise<void> {
    const { id, paymentId: paymentIntentId } = delivery;
    const callId = callIdOf(id, item);
    if (!itemAwaiting(delivery, callId)) return this.returnStock(delivery, callId);
    const request = { callId, paymentIntentId, quantity: item.quantity };
    // The units of a shortfall were taken with the rest, and have stayed this buyer's.
    if (!item.topUp && !(await this.stocks.takeUnits(delivery, item, request)))
      return this.settle(id, callId, OUT_OF_STOCK);

    const payment = await this.buyers.reveal(existing(await this.payments.find(paymentIntentId)));
    const key = await this.buyers.of(delivery);
    const after = await this.deliveries.change(id, (latest, now) => {
      const revealed = key.revealDelivery(latest);
      const { customFields } = existing(revealed.items[item.number - 1]);
      const body = itemCallBody(revealed, { ...item, customFields }, payment, now);
      return callFor(
        latest,
        callId,
        { sealedBody: key.seal(body, sealedAs('call-body', latest)) },
        now,
      );
    });
    // It was revoked in between.
    if (!after.items[item.number - 1]?.isCalled) await this.returnStock(after, callId);
  }
}
