import { Injectable } from '@nestjs/common';
import { BuyerKeys } from '#libs/domain/buyers';
import { existing, newId, type Scope, scopeOf } from '#libs/kernel';
import {
  Journal,
  type Repository,
  retryOnConflict,
  type StreamReader,
} from '#libs/runtime/event-sourcing';
import { mailboxOf } from './mailbox.js';
import { type Subscriber, SUBSCRIBER_FOLD, type SubscriberEvent } from './subscriber.state.js';
import { isRunning, type Subscription, SUBSCRIPTION_FOLD } from './subscription.state.js';

type Service = Scope & { serviceId: string };

/** Finds an address's subscriptions to a service through its buyer's keys, with no read model. */
@Injectable()
export class Subscribers {
  private readonly repository: Repository<Subscriber, SubscriberEvent>;
  private readonly subscriptions: StreamReader<Subscription>;

  constructor(
    journal: Journal,
    private readonly buyers: BuyerKeys,
  ) {
    this.repository = journal.repository(SUBSCRIBER_FOLD);
    this.subscriptions = journal.reader(SUBSCRIPTION_FOLD);
  }

  /**
   * Records a subscription whose first payment has succeeded. If it may be merged and its buyer has
   * the same plan already, this resolves with that subscription's id instead.
   */
  async enrol(subscription: Subscription, mayMerge: boolean): Promise<string | undefined> {
    const { subscriptionId, serviceId, planId, interval, buyerKeyId, trialDays } = subscription;
    const { email, agentId, humanId } = (await this.buyers.reveal(subscription)).payer ?? {};
    if (buyerKeyId === undefined || email === undefined) return undefined;
    // With ids, one address may stand for several users.
    const emails = mayMerge && (agentId ?? humanId) === undefined ? [email] : [];
    const id = streamIdOf(buyerKeyId, serviceId);
    return retryOnConflict(async () => {
      const before = await this.repository.loadStream(id);
      if (before.state?.enrolments.some((one) => one.subscriptionId === subscriptionId))
        return undefined;
      const twin = (await this.runningOf(await this.recordsOf(subscription, emails))).find(
        (one) => one.planId === planId && one.interval === interval,
      );
      if (twin) return twin.subscriptionId === subscriptionId ? undefined : twin.subscriptionId;
      const about = { ...scopeOf(subscription), subscriptionId };
      const events: SubscriberEvent[] = [{ type: 'SubscriberEnrolled', ...about, planId }];
      if (trialDays && !before.state?.trialSubscriptionId)
        events.push({ type: 'TrialGranted', ...about });
      await this.repository.append(id, before, events);
      return undefined;
    });
  }

  /** The id for the mailbox's one trial, or else the subscription that it runs or had its trial with. */
  async claimTrial(service: Service, email: string): Promise<string | Subscription> {
    const mailbox = mailboxOf(email);
    const key = await this.buyers.forBuyer(service, { payer: { email: mailbox } });
    const id = streamIdOf(existing(key.id), service.serviceId);
    return retryOnConflict(async () => {
      const before = await this.repository.loadStream(id);
      const records = await this.recordsOf(service, [email, mailbox]);
      const [running] = await this.runningOf(records);
      if (running) return running;
      for (const { trialSubscriptionId: grantedId } of records) {
        if (grantedId === undefined) continue;
        const trial = await this.subscriptions.load(grantedId);
        // An earlier try was cut short.
        if (!trial || trial.status === 'pending') return grantedId;
        if (trial.period && !trial.erasedAt) return trial;
      }
      const subscriptionId = newId('sub');
      await this.repository.append(id, before, [
        { type: 'TrialGranted', ...scopeOf(service), subscriptionId },
      ]);
      return subscriptionId;
    });
  }

  private async recordsOf(service: Service, emails: string[]): Promise<Subscriber[]> {
    const keyIds = await Promise.all(emails.map((email) => this.buyers.idsOf(service, email)));
    const records = [...new Set(keyIds.flat())].map((keyId) =>
      this.repository.load(streamIdOf(keyId, service.serviceId)),
    );
    return (await Promise.all(records)).filter((record) => record !== undefined);
  }

  /** One that is enrolled and still pending has been paid, and is about to be active. */
  private async runningOf(records: Subscriber[]): Promise<Subscription[]> {
    const enrolled = records
      .flatMap(({ enrolments }) => enrolments)
      .map(async ({ subscriptionId }) => existing(await this.subscriptions.load(subscriptionId)));
    return (await Promise.all(enrolled)).filter(
      (one) => isRunning(one) || one.status === 'pending',
    );
  }
}

function streamIdOf(buyerKeyId: string, serviceId: string): string {
  return `${buyerKeyId}.${serviceId}`;
}
