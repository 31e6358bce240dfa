import { Injectable } from '@nestjs/common';
import {
  blocksOf,
  type Delivery,
  type Payment,
  promisedDeliveryId,
  SUBSCRIPTION_STANDING_FOLD,
  type SubscriptionStanding,
} from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { Clock, existing } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { Deliveries } from '../lifecycle/deliveries.js';
import type { License } from './license.state.js';
import {
  currentPeriods,
  mergedValidity,
  oneTimeValidity,
  type Sale,
  subscriptionValidity,
} from './purchase-rules.js';
import type { Validity } from './validity.js';

/** The ids of the deliveries that a payment's licence blocks promise, in order. */
export function licenseDeliveryIds(payment: Payment): string[] {
  return blocksOf(payment).flatMap(({ deliveryType }, index) =>
    deliveryType === 'license' ? [promisedDeliveryId(payment.paymentIntentId, index)] : [],
  );
}

/** Reads what a licence rests on from the streams, so that a refund counts while the bus is behind. It appends nothing. */
@Injectable()
export class LicensePurchases {
  readonly subscriptions: StreamReader<SubscriptionStanding>;

  constructor(
    journal: Journal,
    private readonly payments: PaymentDirectory,
    private readonly deliveries: Deliveries,
    private readonly clock: Clock,
  ) {
    this.subscriptions = journal.reader(SUBSCRIPTION_STANDING_FOLD);
  }

  async validityOf({ paymentIntentId, deliveryId, subscription }: License): Promise<Validity> {
    const firstSale = (): Promise<Sale> => this.sale(paymentIntentId, () => deliveryId);
    if (!subscription) return oneTimeValidity(await firstSale());
    const now = this.clock.now();
    const standing = existing(await this.subscriptions.load(subscription.id));
    if (standing.mergedInto) {
      const other = existing(await this.subscriptions.load(standing.mergedInto));
      return mergedValidity(other, await firstSale(), now);
    }
    const sales = currentPeriods(standing, now).map(({ paymentId, isMerged }) =>
      this.sale(paymentId, (payment) =>
        isMerged ? undefined : licenseDeliveryIds(payment)[subscription.block],
      ),
    );
    return subscriptionValidity(
      standing,
      await Promise.all(sales.length > 0 ? sales : [firstSale()]),
      now,
    );
  }

  private async sale(
    paymentId: string,
    deliveryIdOf: (payment: Payment) => string | undefined,
  ): Promise<Sale> {
    const payment = existing(await this.payments.find(paymentId));
    let delivery: Delivery | undefined;
    for (let id = deliveryIdOf(payment); id;) {
      const next = await this.deliveries.find(id);
      delivery = next ?? delivery;
      id = next?.replacement?.successorId;
    }
    return { payment, delivery };
  }
}
