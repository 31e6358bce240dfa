import { Injectable } from '@nestjs/common';
import {
  MerchantDirectory,
  PaymentDirectory,
  Quotes,
  ServiceDirectory,
} from '#libs/domain/directory';
import { Clock, existing } from '#libs/kernel';
import type { Principal } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { billRefusal, unwantedPaymentId } from './billing.decider.js';
import { payingIds, spanPaidBy } from './periods.js';
import type { OpenPaymentView, PortalView } from './portal.dto.js';
import { partyOf } from './subscription-changes.js';
import { resumeRefusal } from './subscription.decider.js';
import { presentShared } from './subscription.dto.js';
import { isRunning, type Subscription } from './subscription.state.js';

@Injectable()
export class PortalPresenter {
  constructor(
    private readonly payments: PaymentDirectory,
    private readonly services: ServiceDirectory,
    private readonly merchants: MerchantDirectory,
    private readonly quotes: Quotes,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  /** As seen from that payment's page. It has nothing personal, and none of the merchant's metadata. */
  async present(
    caller: Principal,
    subscription: Subscription,
    paymentId: string,
  ): Promise<PortalView> {
    const { status, cancelledAt, settlementCurrency } = subscription;
    const shared = presentShared(subscription);
    const service = existing(await this.services.find(subscription, subscription.serviceId));
    const sellerStatus = await this.merchants.statusOf(subscription.merchantId);
    const canRenew =
      isRunning(subscription) && service.status !== 'deleted' && sellerStatus !== 'closed';
    const canBill = canRenew && sellerStatus === 'active';
    const ways = canBill
      ? await this.quotes
          .for(subscription)
          .payable({ ...service, settlementCurrency }, shared.amount)
      : [];
    const openId = unwantedPaymentId(subscription) ? undefined : subscription.openPaymentId;
    const open = await this.pageOf(subscription, openId);
    const span = spanPaidBy(subscription, paymentId);
    const now = this.clock.now();
    return {
      ...shared,
      channels: ways.map(({ channel }) => channel),
      payment_period: span && { start: span.startsAt, end: span.endsAt },
      can_pay: canBill && !billRefusal(subscription, now),
      can_resume:
        canRenew && cancelledAt !== undefined && !resumeRefusal(subscription, partyOf(caller), now),
      ...(status === 'active' ? { early_payment: open } : { due_payment: open }),
      last_paid_payment: await this.pageOf(subscription, payingIds(subscription).at(-1)),
    };
  }

  private async pageOf(
    { subscriptionId: subscription_id }: Subscription,
    id: string | undefined,
  ): Promise<OpenPaymentView | undefined> {
    if (id === undefined) return undefined;
    const payment = existing(await this.payments.termsOf(id));
    // One that was merged in may be another person's, who only gave the same address.
    if (payment.subscriptionId !== subscription_id) return undefined;
    const checkout_url = this.site.checkoutUrl(id, this.payments.clientSecretOf(payment));
    return { id, subscription_id, checkout_url };
  }
}
