import { Injectable } from '@nestjs/common';
import { assertActive, type Manifest } from '#libs/contracts';
import { MerchantDirectory, Quotes, ServiceDirectory } from '#libs/domain/directory';
import { Clock, existing, HOUR_MS, invalidField, Unavailable } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { enforceRateLimit, type Principal } from '#libs/runtime/http';
import { assertRunning, changeChannel } from './billing.decider.js';
import { Billing } from './billing.js';
import { cancel, invalidState, type Party, resume } from './subscription.decider.js';
import type { Subscription } from './subscription.state.js';
import { Subscriptions } from './subscriptions.js';

/** Each change adds events and webhooks, and may open an order at a channel. */
const SUBSCRIBER_LIMIT = { limit: 20, windowMs: HOUR_MS, of: 'changes to a subscription' };
/** How often a request starts over when another bill gets in first. */
const TRIES = 3;

/** What the merchant and the subscriber can both ask of a subscription. A repeat changes nothing. */
@Injectable()
export class SubscriptionChanges {
  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly billing: Billing,
    private readonly services: ServiceDirectory,
    private readonly merchants: MerchantDirectory,
    private readonly quotes: Quotes,
    private readonly rateLimiter: RateLimiter,
    private readonly clock: Clock,
  ) {}

  /** Not rate-limited: it must always work, and only a resumption lets it happen again. */
  async cancel(
    { subscriptionId: id }: Subscription,
    waits: boolean,
    caller: Principal,
  ): Promise<Subscription> {
    await this.subscriptions.change(id, (one, now) => cancel(one, waits, now, partyOf(caller)));
    return this.billing.settle(id);
  }

  async resume(subscription: Subscription, caller: Principal): Promise<Subscription> {
    await this.begin(subscription, caller);
    const sellerStatus = await this.merchants.statusOf(subscription.merchantId);
    // During a suspension it is worth keeping, since it renews afterwards.
    if (sellerStatus === 'closed') assertActive(sellerStatus);
    return this.subscriptions.change(subscription.subscriptionId, (latest, now) =>
      resume(latest, partyOf(caller), now),
    );
  }

  /** Resolves with a subscription that has an open payment. */
  async bill(
    subscription: Subscription,
    expectedPeriodEnd: number | undefined,
    caller: Principal,
  ): Promise<Subscription> {
    const service = await this.begin(subscription, caller);
    const endOf = ({ period }: Subscription): number | undefined =>
      period && Date.parse(period.endsAt);
    const seenEnd = expectedPeriodEnd ?? endOf(subscription);
    return this.repeatUntil(subscription, (latest) => {
      if (endOf(latest) !== seenEnd) {
        throw invalidState(latest, 'current_period_end has moved, so that period may be paid.');
      }
      return latest.openPaymentId
        ? undefined
        : this.billing.billOnRequest(latest, service, latest.channel);
    });
  }

  async changeChannel(
    subscription: Subscription,
    channel: string,
    caller: Principal,
  ): Promise<Subscription> {
    const { subscriptionId: id, amount: value, currency, settlementCurrency } = subscription;
    const service = await this.begin(subscription, caller);
    if (!service.acceptedChannels.includes(channel)) {
      const accepted = service.acceptedChannels.join(', ');
      throw invalidField('channel', `must be one that the service accepts: ${accepted}`);
    }
    const seller = { ...service, settlementCurrency };
    await this.quotes.for(subscription).quote(seller, { value, currency }, channel);
    return this.repeatUntil(subscription, (latest) => {
      assertRunning(latest, 'its wallet cannot be changed');
      if (latest.channel === channel) return undefined;
      if (latest.openPaymentId ?? latest.status === 'past_due')
        return this.billing.billOnRequest(latest, service, channel);
      return this.subscriptions.change(id, (one, now) =>
        one.openPaymentId ? [] : changeChannel(one, channel, now),
      );
    });
  }

  /** `step` gives undefined once the subscription is as it should be. */
  private async repeatUntil(
    { subscriptionId: id }: Subscription,
    step: (latest: Subscription) => Promise<unknown> | undefined,
  ): Promise<Subscription> {
    for (let tries = 0; tries <= TRIES; tries++) {
      const latest = await this.billing.settle(id);
      const work = step(latest);
      if (!work) return latest;
      await work;
    }
    throw new Unavailable('subscription');
  }

  /** Counts a subscriber's request, and gives the service unless it is gone. */
  private async begin(subscription: Subscription, caller: Principal): Promise<Manifest> {
    if (partyOf(caller) === 'subscriber') {
      const key = `subscriber:${subscription.subscriptionId}`;
      await enforceRateLimit(this.rateLimiter, key, SUBSCRIBER_LIMIT, this.clock.now());
    }
    const service = existing(await this.services.find(subscription, subscription.serviceId));
    if (service.status !== 'deleted') return service;
    throw invalidState(subscription, 'Its service has been deleted, so it cannot renew.');
  }
}

export function partyOf({ paymentId }: Principal): Party {
  return paymentId === undefined ? 'merchant' : 'subscriber';
}
