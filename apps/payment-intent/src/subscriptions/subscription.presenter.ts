import { Injectable } from '@nestjs/common';
import { BuyerKeys } from '#libs/domain/buyers';
import type { Principal } from '#libs/runtime/http';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { presentSubscription, type SubscriptionView } from './subscription.dto.js';
import type { Subscription } from './subscription.state.js';

/** One subscription as its merchant sees it, with its latest payment. */
@Injectable()
export class SubscriptionPresenter {
  constructor(
    private readonly payments: Payments,
    private readonly presenter: PaymentPresenter,
    private readonly buyers: BuyerKeys,
  ) {}

  async present(caller: Principal, subscription: Subscription): Promise<SubscriptionView> {
    const payment = await this.payments.get(subscription, subscription.latestPaymentId);
    return presentSubscription(await this.buyers.reveal(subscription), {
      latest_payment: await this.presenter.presentTo(caller, payment),
    });
  }
}
