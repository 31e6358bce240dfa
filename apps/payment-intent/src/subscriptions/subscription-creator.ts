import { Injectable } from '@nestjs/common';
import { isFreeCopy, listedPlans, type Manifest, promisedBy } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { ServiceDirectory } from '#libs/domain/directory';
import {
  Clock,
  existing,
  invalidField,
  newId,
  type Scope,
  scopeKey,
  timestamp,
} from '#libs/kernel';
import { type Created, Idempotency } from '#libs/runtime/event-sourcing';
import { chosenPrice } from '../payments/chosen-price.js';
import { PaymentCreator } from '../payments/payment-creator.js';
import type { Buyer } from '../payments/payment-order.js';
import { DEFAULT_EXPIRY_SECONDS, payerFrom } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { purchaseOptions } from '../payments/purchase.js';
import { openForPayments } from '../payments/service-rules.js';
import { billId, billOrder, type SubscriptionTerms } from './bill-order.js';
import { awaitsFreeStart } from './billing.decider.js';
import {
  type CreateSubscriptionRequest,
  presentSubscription,
  type SubscriptionView,
} from './subscription.dto.js';
import type { Subscription, SubscriptionEvent } from './subscription.state.js';
import { Subscriptions } from './subscriptions.js';

@Injectable()
export class SubscriptionCreator {
  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly payments: Payments,
    private readonly paymentCreator: PaymentCreator,
    private readonly presenter: PaymentPresenter,
    private readonly services: ServiceDirectory,
    private readonly idempotency: Idempotency,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {}

  async create(
    owner: Scope,
    request: CreateSubscriptionRequest,
    key?: string,
    purchase?: { buyer: Buyer; keyOwner: string },
  ): Promise<Created<SubscriptionView>> {
    const created = await this.idempotency.create({
      owner: purchase?.keyOwner ?? scopeKey(owner),
      operation: 'createSubscription',
      key,
      request,
      repository: this.subscriptions.repository,
      describe: ({ serviceId, planId }) => ({ service_id: serviceId, plan_id: planId }),
      plan: async (id = newId('sub')) => {
        const event = await this.prepare(owner, id, request, purchase?.buyer);
        return { id, decide: () => [event] };
      },
    });
    return { ...created, result: await this.presentAsCreated(created.result) };
  }

  /** Creates the subscription with that id, unless an earlier try already has. */
  async ensure(owner: Scope, id: string, request: CreateSubscriptionRequest): Promise<void> {
    const event = await this.prepare(owner, id, request);
    const { repository } = this.subscriptions;
    const subscription = await repository.execute(id, (known) => (known ? [] : [event]));
    await this.subscriptions.bringUpToDate(existing(subscription));
  }

  private async prepare(
    owner: Scope,
    id: string,
    request: CreateSubscriptionRequest,
    buyer?: Buyer,
  ): Promise<SubscriptionEvent> {
    const found = await this.services.find(owner, request.service_id);
    const service = openForPayments(found, request.channel);
    // A buyer gets a trial only by mail, once.
    const given = termsOf(id, service, request, !buyer && request.trial !== false);
    const { encryption, ...options } = purchaseOptions(
      request,
      service,
      promisedBy(service, given.planId),
    );
    const terms = { ...owner, ...given, encryption, ...(await this.buyers.seal(owner, given)) };
    // The payment comes first. If the rest fails, nobody has seen its QR code, and it expires.
    const firstPaymentId = billId(terms, 1, { trialDays: terms.trialDays, coupon: options.coupon });
    const payment = await this.paymentCreator.ensure(firstPaymentId, {
      ...billOrder(terms, service, DEFAULT_EXPIRY_SECONDS),
      ...options,
      buyer,
      isTrial: terms.trialDays !== undefined,
    });
    const createdAt = timestamp(this.clock.now());
    const firstPeriodFree = isFreeCopy(payment) || undefined;
    return { type: 'SubscriptionCreated', ...terms, firstPaymentId, firstPeriodFree, createdAt };
  }

  /** As it was when it was made, or when its free start had begun, so that a repeat gets the same reply. */
  private async presentAsCreated(created: Subscription): Promise<SubscriptionView> {
    const { subscriptionId, firstPaymentId } = created;
    const startsFree = awaitsFreeStart(created);
    if (startsFree) await this.subscriptions.bringUpToDate(created);
    const firstOf = <State extends { status: string }>(history: { state?: State }[]): State =>
      existing(
        history.find(({ state }) => state && !(startsFree && state.status === 'pending'))?.state,
      );
    const subscription = startsFree
      ? firstOf(await this.subscriptions.repository.history(subscriptionId))
      : created;
    const payment = firstOf(await this.payments.repository.history(firstPaymentId));
    const first_payment = await this.presenter.present(payment);
    return presentSubscription(await this.buyers.reveal(subscription), { first_payment });
  }
}

function termsOf(
  subscriptionId: string,
  service: Manifest,
  request: CreateSubscriptionRequest,
  withTrial: boolean,
): Omit<SubscriptionTerms, keyof Scope> {
  const { plan_id, price_id, channel, payer, metadata } = request;
  if ((plan_id ?? price_id) === undefined) {
    throw invalidField('plan_id', "is required and must be one of the service's plans");
  }
  if ((request.quantity ?? 1) > 1) throw invalidField('quantity', 'must be 1 for a plan');
  const plan = existing(chosenPrice(listedPlans(service), request).plan);
  const { planId, name: planName, amount, currency, interval } = plan;
  const { serviceId, settlementCurrency } = service;
  const price = { planId, planName, amount, currency, interval, settlementCurrency };
  const trialDays = withTrial ? plan.trialDays : undefined;
  return {
    subscriptionId,
    serviceId,
    ...price,
    trialDays,
    channel,
    payer: payerFrom(payer),
    metadata,
  };
}
