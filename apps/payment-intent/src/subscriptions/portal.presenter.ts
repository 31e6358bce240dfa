import { Injectable } from '@nestjs/common';
import { PaymentDirectory, Quotes, ServiceDirectory } from '#libs/domain/directory';
import { Clock, existing } from '#libs/kernel';
import type { Principal } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { billRefusal, unwantedPaymentId } from './billing.decider.js';
import { spanPaidBy } from './periods.js';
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
    const canRenew = isRunning(subscription) && service.status !== 'deleted';
    const ways = canRenew
      ? await this.quotes
          .for(subscription)
          .payable({ ...service, settlementCurrency }, shared.amount)
      : [];
    const open = await this.openPayment(subscription);
    const span = spanPaidBy(subscription, paymentId);
    const now = this.clock.now();
    return {
      ...shared,
      channels: ways.map(({ channel }) => channel),
      payment_period: span && { start: span.startsAt, end: span.endsAt },
      can_pay: canRenew && !billRefusal(subscription, now),
      can_resume:
        canRenew && cancelledAt !== undefined && !resumeRefusal(subscription, partyOf(caller), now),
      ...(status === 'active' ? { early_payment: open } : { due_payment: open }),
    };
  }

  private async openPayment(subscription: Subscription): Promise<OpenPaymentView | undefined> {
    const { openPaymentId: id, subscriptionId: subscription_id } = subscription;
    if (id === undefined || unwantedPaymentId(subscription)) return undefined;
    const secret = this.payments.clientSecretOf(existing(await this.payments.termsOf(id)));
    return { id, subscription_id, checkout_url: this.site.checkoutUrl(id, secret) };
  }
}
