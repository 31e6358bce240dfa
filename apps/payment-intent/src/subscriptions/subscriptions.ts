import { Injectable } from '@nestjs/common';
import { beginsTrial, isFreeCopy, endsSubscription, type Payment } from '#libs/contracts';
import { BuyerKeys, requestMail } from '#libs/domain/buyers';
import { MerchantDirectory } from '#libs/domain/directory';
import { belongsTo, Clock, existing, isId, notFound, type Scope } from '#libs/kernel';
import {
  Journal,
  type ReadModel,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { success } from '../payments/payment.decider.js';
import type { PaymentView } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { awaitsFreeStart, withdrawBill } from './billing.decider.js';
import { Subscribers } from './subscribers.js';
import { mailAbout } from './subscription-mail.js';
import {
  applyFullRefund,
  applyOutcome,
  currentPaymentId,
  endIfDue,
  merge,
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
  /** Never the version before, which lacks these indexes and would answer that nothing matches. */
  readonly byService: ReadModel<Subscription, SubscriptionEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly payments: Payments,
    private readonly presenter: PaymentPresenter,
    private readonly subscribers: Subscribers,
    private readonly webhooks: WebhookRaiser,
    private readonly buyers: BuyerKeys,
    private readonly merchants: MerchantDirectory,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(SUBSCRIPTIONS.fold);
    this.list = workers.readModel(SUBSCRIPTIONS);
    this.byService = workers.readModelOf(SUBSCRIPTIONS);
  }

  async get(owner: Scope, id: string): Promise<Subscription> {
    const subscription = isId('sub', id) ? await this.repository.load(id) : undefined;
    if (!belongsTo(subscription, owner)) throw notFound('subscription', id);
    return this.bringUpToDate(subscription);
  }

  /** Undefined also if its creation failed after its first payment was made. */
  async ofPayment({ subscriptionId }: Payment): Promise<Subscription | undefined> {
    const subscription = subscriptionId ? await this.repository.load(subscriptionId) : undefined;
    return subscription && this.bringUpToDate(subscription);
  }

  /** Applies payments before expiry, so that one made in time keeps the subscription alive. */
  async bringUpToDate(subscription: Subscription): Promise<Subscription> {
    const { subscriptionId: id, openPaymentId } = subscription;
    // Only now, so that no goods are given for a subscription that was never stored.
    if (awaitsFreeStart(subscription)) {
      await this.payments.change(subscription.firstPaymentId, (payment, now) =>
        payment.status === 'pending' ? [success(payment, now)] : [],
      );
    }
    for (const paymentId of [openPaymentId, currentPaymentId(subscription)]) {
      if (paymentId) await this.applyOutcome(await this.payments.get(subscription, paymentId));
    }
    const isHeld =
      subscription.status === 'past_due' &&
      (await this.merchants.statusOf(subscription.merchantId)) === 'suspended';
    return this.change(id, isHeld ? withdrawBill : endIfDue);
  }

  async applyOutcome(payment: Payment): Promise<void> {
    const id = await this.creditedWith(payment);
    const hasMail = beginsTrial(payment) || id !== payment.subscriptionId;
    const latest = hasMail ? await this.latestPaymentOf(id) : undefined;
    await this.change(id, (s, now) => applyOutcome(s, payment, now), latest);
    if (!endsSubscription(payment)) return;
    await this.change(id, (s, now) => applyFullRefund(s, payment.paymentIntentId, now));
  }

  /** Mails the subscriber the way to their page. */
  async mailLink({ subscriptionId: id }: Subscription): Promise<void> {
    const url = existing((await this.latestPaymentOf(id)).checkout_url);
    const key = await this.buyers.of(existing(await this.repository.load(id)));
    await this.repository.update(id, (one) =>
      requestMail(key, one, { kind: 'subscription', url, planName: one.planName }),
    );
  }

  /** `latest_payment` goes into the webhooks that the decision raises, and its page into the mail. */
  async change(id: string, decide: Decision, latest_payment?: PaymentView): Promise<Subscription> {
    const key = await this.buyers.of(existing(await this.repository.loadAtLeast(id, 0)));
    const present = (after: Subscription): object =>
      presentSubscription(key.reveal(after), { latest_payment });
    const url = latest_payment?.checkout_url;
    return this.repository.update(id, (before) => {
      const events = decide(before, this.clock.now());
      const mail = events.flatMap((event) => {
        const facts = url && mailAbout(event, before, url);
        return facts ? requestMail(key, before, facts) : [];
      });
      const announcer = { evolve, webhookType, present, sealer: key };
      return [...this.webhooks.announce(announcer, before, events), ...mail];
    });
  }

  /**
   * The subscription that the payment counts for. A purchase through the link is merged only once it
   * is paid, so that typing an address shows nothing about it.
   */
  private async creditedWith(payment: Payment): Promise<string> {
    const id = existing(payment.subscriptionId);
    if (payment.status !== 'succeeded') return id;
    const known = existing(await this.repository.loadAtLeast(id, 0));
    const own = known.period ? known : existing(await this.repository.load(id));
    if (own.period ?? own.mergedInto) return own.mergedInto ?? id;
    // Otherwise a coupon for one free period could be used again and again to add more.
    const mayMerge = payment.startedByPayer === true && !isFreeCopy(payment);
    const twinId = await this.subscribers.enrol(own, mayMerge);
    if (twinId === undefined) return id;
    return (await this.change(id, (s, now) => merge(s, twinId, now))).mergedInto ?? id;
  }

  private async latestPaymentOf(id: string): Promise<PaymentView> {
    const subscription = existing(await this.repository.load(id));
    return this.presenter.present(
      await this.payments.get(subscription, subscription.latestPaymentId),
    );
  }
}
