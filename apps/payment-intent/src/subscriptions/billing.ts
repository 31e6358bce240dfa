import { Injectable } from '@nestjs/common';
import { type Manifest, type Promised, promisedBy } from '#libs/contracts';
import { MerchantDirectory, ServiceDirectory } from '#libs/domain/directory';
import {
  Clock,
  type ErrorCode,
  existing,
  Logger,
  MINUTE_MS,
  Refusal,
  SECOND_MS,
} from '#libs/kernel';
import { Workers } from '#libs/runtime/event-sourcing';
import { PaymentCreator } from '../payments/payment-creator.js';
import { cancelIfPending } from '../payments/payment.decider.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { billId, billOrder } from './bill-order.js';
import {
  bill,
  billableUntil,
  billOnRequest,
  dueAt,
  payableUntil,
  remind,
  unwantedPaymentId,
} from './billing.decider.js';
import { cancel, endIfDue } from './subscription.decider.js';
import type { Subscription, SubscriptionEvent } from './subscription.state.js';
import { Subscriptions } from './subscriptions.js';
import { SUBSCRIPTIONS } from './subscriptions.projection.js';

/** Of the routes that may make a bill. */
export const BILL_ERRORS: ErrorCode[] = [
  'not_found',
  'invalid_state',
  'merchant_suspended',
  'channel_not_configured',
  'channel_refused',
  'channel_unavailable',
  'goods_unavailable',
  'taken_down',
  'out_of_stock',
  'rate_unavailable',
];

/** How soon after the end of a suspension the renewals that it held back are billed. */
const SUSPENDED_RECHECK_MS = 15 * MINUTE_MS;

interface Bill {
  channel: string;
  until: number;
  decide: (latest: Subscription, paymentId: string, now: number) => SubscriptionEvent[];
}

/** Reminds of each renewal, makes its payment, and cancels one that is no longer wanted. */
@Injectable()
export class Billing {
  constructor(
    workers: Workers,
    private readonly subscriptions: Subscriptions,
    private readonly payments: Payments,
    private readonly creator: PaymentCreator,
    private readonly presenter: PaymentPresenter,
    private readonly services: ServiceDirectory,
    private readonly merchants: MerchantDirectory,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    workers.runJobs({
      service: 'payment-intent',
      queue: SUBSCRIPTIONS.name,
      concurrency: 64,
      laneConcurrency: 16,
      run: (id) =>
        this.catchUp(id).then(
          (after) => this.nextRunOf(after),
          (error: unknown) => {
            if (!(error instanceof Refusal)) throw error;
            logger.warn({ subscription_id: id, code: error.code }, 'renewal postponed');
            return clock.now() + MINUTE_MS;
          },
        ),
    });
  }

  /** Rejects with a `Refusal` if the channel, a rate or the goods are unavailable. */
  async catchUp(id: string): Promise<Subscription> {
    const subscription = await this.settle(id);
    const now = this.clock.now();
    const until = billableUntil(subscription, now);
    if (until === undefined && remind(subscription, now).length === 0) return subscription;
    const service = existing(await this.services.find(subscription, subscription.serviceId));
    const sellerStatus = await this.merchants.statusOf(subscription.merchantId);
    if (service.status === 'deleted' || sellerStatus === 'closed') {
      await this.subscriptions.change(id, (latest, at) => cancel(latest, true, at));
      return this.subscriptions.change(id, endIfDue);
    }
    // Unbilled, it stays active, so the subscriber does not lapse for what they could not pay.
    if (sellerStatus === 'suspended') return subscription;
    if (until !== undefined) {
      const { channel } = subscription;
      return this.bill(subscription, service, { channel, until, decide: bill });
    }
    const latest = await this.payments.get(subscription, subscription.latestPaymentId);
    return this.subscriptions.change(id, remind, await this.presenter.present(latest));
  }

  /** Brings it up to date and cancels a payment that is not wanted. It makes no new one. */
  async settle(id: string): Promise<Subscription> {
    const { subscriptions } = this;
    const subscription = await subscriptions.bringUpToDate(
      existing(await subscriptions.repository.load(id)),
    );
    const unwanted = unwantedPaymentId(subscription);
    if (!unwanted) return subscription;
    await this.payments.change(unwanted, cancelIfPending);
    return subscriptions.bringUpToDate(subscription);
  }

  /** Makes no bill if another bill or a payment gets in first, so look at the result. */
  billOnRequest(
    subscription: Subscription,
    service: Manifest,
    channel: string,
  ): Promise<Subscription> {
    return this.bill(subscription, service, {
      channel,
      until: payableUntil(subscription, this.clock.now()),
      decide: (latest, paymentIntentId, now) =>
        billOnRequest(latest, { paymentIntentId, channel }, now),
    });
  }

  private async nextRunOf(subscription: Subscription): Promise<number | undefined> {
    const [due, now] = [dueAt(subscription), this.clock.now()];
    if (due === undefined || due > now) return due;
    const isHeld = (await this.merchants.statusOf(subscription.merchantId)) === 'suspended';
    return isHeld ? now + SUSPENDED_RECHECK_MS : due;
  }

  /** The open payment is cancelled before anyone is shown the new one, so only one can be paid. */
  private async bill(
    subscription: Subscription,
    service: Manifest,
    { channel, until, decide }: Bill,
  ): Promise<Subscription> {
    const { subscriptionId: id, bills, countedPaymentIds, openPaymentId } = subscription;
    const terms = { ...subscription, channel };
    const paymentId = billId(terms, bills + 1);
    const payment = await this.creator.ensure(paymentId, {
      ...billOrder(terms, service, Math.ceil((until - this.clock.now()) / SECOND_MS)),
      promised: await this.promisedTo(subscription, service),
      replacesId: openPaymentId,
    });
    // An interrupted try may have left the new payment behind, from before this one was open.
    if (openPaymentId) await this.payments.change(openPaymentId, cancelIfPending);
    const isUnchanged = (latest: Subscription): boolean =>
      latest.bills === bills && latest.countedPaymentIds.length === countedPaymentIds.length;
    const after = await this.subscriptions.change(
      id,
      (latest, now) => (isUnchanged(latest) ? decide(latest, paymentId, now) : []),
      await this.presenter.present(payment),
    );
    // It was cancelled, paid or billed through another channel while the payment was being made.
    if (after.openPaymentId !== paymentId) await this.payments.change(paymentId, cancelIfPending);
    // A payment from an interrupted try may already have its outcome.
    return this.subscriptions.bringUpToDate(after);
  }

  /** A plan that has been removed goes on delivering what it last did. */
  private async promisedTo(subscription: Subscription, service: Manifest): Promise<Promised> {
    const { planId, latestPaymentId } = subscription;
    if (service.plans.some((plan) => plan.planId === planId)) return promisedBy(service, planId);
    const { bundle } = await this.payments.get(subscription, latestPaymentId);
    return bundle ? { bundle } : { fulfillment: service.fulfillment };
  }
}
