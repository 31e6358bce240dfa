import { Injectable } from '@nestjs/common';
import type { Payment } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { belongsTo, Clock, existing, isId, notFound, type Scope } from '#libs/kernel';
import {
  Journal,
  type ReadModel,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import type { PaymentView } from '../payments/payment.dto.js';
import { Payments } from '../payments/payments.js';
import { endsSubscription } from '../refunds/refund.decider.js';
import {
  applyFullRefund,
  applyOutcome,
  currentPaymentId,
  endIfDue,
  webhookType,
} from './subscription.decider.js';
import { presentSubscription } from './subscription.dto.js';
import { evolve, type Subscription, type SubscriptionEvent } from './subscription.state.js';
import { SUBSCRIPTIONS } from './subscriptions.projection.js';

type Decision = (subscription: Subscription, now: number) => SubscriptionEvent[];

@Injectable()
export class Subscriptions {
  readonly repository: Repository<Subscription, SubscriptionEvent>;
  readonly list: ReadModel<Subscription, SubscriptionEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly payments: Payments,
    private readonly webhooks: WebhookRaiser,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(SUBSCRIPTIONS.fold);
    this.list = workers.readModel(SUBSCRIPTIONS);
  }

  async get(owner: Scope, id: string): Promise<Subscription> {
    const subscription = isId('sub', id) ? await this.repository.load(id) : undefined;
    if (!belongsTo(subscription, owner)) throw notFound('subscription', id);
    return this.bringUpToDate(subscription);
  }

  /** Applies payments before expiry, so that one made in time keeps the subscription alive. */
  async bringUpToDate(subscription: Subscription): Promise<Subscription> {
    const { subscriptionId: id, openPaymentId } = subscription;
    for (const paymentId of [openPaymentId, currentPaymentId(subscription)]) {
      if (paymentId) await this.applyOutcome(await this.payments.get(subscription, paymentId));
    }
    return this.change(id, endIfDue);
  }

  async applyOutcome(payment: Payment): Promise<void> {
    const id = existing(payment.subscriptionId);
    await this.change(id, (s, now) => applyOutcome(s, payment, now));
    if (!endsSubscription(payment)) return;
    await this.change(id, (s, now) => applyFullRefund(s, payment.paymentIntentId, now));
  }

  /** `latest_payment` goes into the webhooks that the decision raises. */
  async change(id: string, decide: Decision, latest_payment?: PaymentView): Promise<Subscription> {
    const key = await this.buyers.of(existing(await this.repository.loadAtLeast(id, 0)));
    const present = (after: Subscription): object =>
      presentSubscription(key.reveal(after), { latest_payment });
    return this.repository.update(id, (before) =>
      this.webhooks.announce(
        { evolve, webhookType, present, sealer: key },
        before,
        decide(before, this.clock.now()),
      ),
    );
  }
}
