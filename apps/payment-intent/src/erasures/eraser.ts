import { Injectable } from '@nestjs/common';
import {
  DELIVERIES_READ_MODEL,
  type Delivery,
  type DeliveryEvent,
  type Payment,
  requestedIndex,
  sealedAs,
} from '#libs/contracts';
import { BuyerKeys, BuyerPayments, KEY_CACHE_MS } from '#libs/domain/buyers';
import { existing, Logger, pause } from '#libs/kernel';
import { isDamage, type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { Payments } from '../payments/payments.js';
import { Subscriptions } from '../subscriptions/subscriptions.js';
import { erasePayer, eraseSubscriber, type Erasure } from './erasure.decider.js';
import { Erasures } from './erasures.js';
import { ERASURES } from './erasures.projection.js';

const ALL_DELIVERIES = { offset: 0, limit: 10_000 };

/** Carries out erasures. Every step can be repeated, so one that was interrupted starts again. */
@Injectable()
export class Eraser {
  private readonly deliveries: ReadModel<Delivery, DeliveryEvent>;

  constructor(
    workers: Workers,
    private readonly erasures: Erasures,
    private readonly payments: Payments,
    private readonly subscriptions: Subscriptions,
    private readonly buyers: BuyerKeys,
    private readonly ofBuyers: BuyerPayments,
    private readonly logger: Logger,
  ) {
    this.deliveries = workers.readModelOf(DELIVERIES_READ_MODEL);
    workers.runJobs({
      service: 'payment-intent',
      queue: ERASURES.name,
      concurrency: 32,
      laneConcurrency: 8,
      run: async (id, signal) => {
        const erasure = existing(await erasures.repository.load(id));
        if (!erasure.completedAt) await this.erase(erasure, signal);
        return undefined;
      },
    });
  }

  private async erase(erasure: Erasure, signal: AbortSignal): Promise<void> {
    const { buyerKeyIds, sealedName } = erasure;
    const key = await this.buyers.thatSealed(erasure, sealedName);
    const name = key.open(sealedName, sealedAs('personal', erasure));
    // These come first, since the name that finds them goes with the key.
    if (name !== undefined) await this.mark(await this.ofBuyers.inClear(erasure, name), signal);
    await this.mark(await this.ofBuyers.underKeys(erasure, buyerKeyIds), signal);
    for (const id of buyerKeyIds) await this.buyers.destroy(erasure, id);
    await pause(KEY_CACHE_MS, signal);
    signal.throwIfAborted();
    // A purchase that was under way may have been sealed with a key that is now gone.
    await this.mark(await this.ofBuyers.underKeys(erasure, buyerKeyIds), signal);
    await this.erasures.complete(erasure.erasureId);
  }

  /** The payment is marked last, since that takes it out of the index that leads to the rest. */
  private async mark(payments: Payment[], signal: AbortSignal): Promise<void> {
    for (const payment of payments) {
      signal.throwIfAborted();
      const { paymentIntentId: id, subscriptionId } = payment;
      // The subscription is missing if its creation failed after its first payment was made.
      await this.unlessDamaged(async () => {
        if (subscriptionId && (await this.subscriptions.repository.load(subscriptionId))) {
          await this.subscriptions.change(subscriptionId, eraseSubscriber);
        }
      });
      const { items } = await this.deliveries.page(requestedIndex(payment, id), ALL_DELIVERIES);
      const deliveryIds = items.map((delivery) => delivery.id);
      await this.unlessDamaged(() =>
        this.payments.change(id, (latest, now) => erasePayer(latest, deliveryIds, now)),
      );
    }
  }

  /** A damaged stream takes no event, and must not keep the buyer's key alive. */
  private async unlessDamaged(change: () => Promise<unknown>): Promise<void> {
    try {
      await change();
    } catch (err) {
      if (!isDamage(err)) throw err;
      this.logger.error({ err }, 'erasure not recorded on a damaged stream');
    }
  }
}
