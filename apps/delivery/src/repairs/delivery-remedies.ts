import { Injectable } from '@nestjs/common';
import { PaymentDirectory } from '#libs/domain/directory';
import { dismiss, type Remedies } from '#libs/domain/problems';
import { existing } from '#libs/kernel';
import { Deliveries } from '../lifecycle/deliveries.js';
import { PaymentDeliveries } from '../lifecycle/payment-deliveries.js';
import { Reissues } from '../reissues/reissues.js';
import { deliveryProblem } from './problems.js';
import { isStillOwed, retryFailedItems } from './retry.decider.js';

/** Does what the merchant would: tries the items again, or reissues the delivery. */
@Injectable()
export class DeliveryRemedies implements Remedies {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly payments: PaymentDirectory,
    private readonly ofPayment: PaymentDeliveries,
    private readonly reissues: Reissues,
  ) {}

  async retry(id: string, repairId: string): Promise<unknown> {
    const delivery = await this.deliveries.bringUpToDate(existing(await this.deliveries.find(id)));
    if (!deliveryProblem(delivery)) return;
    const payment = existing(await this.payments.find(delivery.paymentId));
    if (!isStillOwed(delivery, payment, await this.ofPayment.all(payment))) {
      return this.dismiss(id, repairId);
    }
    if (delivery.items.length === 0) return this.reissues.createForOperator(delivery);
    return this.deliveries.change(id, retryFailedItems);
  }

  dismiss(id: string, repairId: string): Promise<unknown> {
    return this.deliveries.change(id, (latest, now) =>
      dismiss(deliveryProblem(latest), repairId, now),
    );
  }
}
