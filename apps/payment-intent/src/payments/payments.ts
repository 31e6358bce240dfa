import { Injectable } from '@nestjs/common';
import { CHANNELS } from '#libs/channels';
import {
  evolvePayment,
  NO_CHANNEL,
  type Payment,
  PAYMENT_WEBHOOKS,
  type PaymentEvent,
  refundOf,
  type WebhookType,
} from '#libs/contracts';
import { type BuyerKey, BuyerKeys, requestMail } from '#libs/domain/buyers';
import { belongsTo, Clock, existing, isId, notFound, type Scope } from '#libs/kernel';
import {
  Journal,
  type ReadModel,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { Metrics, modeOf, MODES } from '#libs/runtime/telemetry';
import { presentRefund } from '../refunds/refund.dto.js';
import { mailAbout } from './payment-mail.js';
import { awaitsChannel, expire } from './payment.decider.js';
import { PaymentPresenter } from './payment.presenter.js';
import { PAYMENTS } from './payments.projection.js';

const OUTCOMES: Record<string, string> = {
  PaymentCreated: 'created',
  PaymentSucceeded: 'succeeded',
  PaymentFailed: 'failed',
  PaymentExpired: 'expired',
  PaymentCancelled: 'cancelled',
};

export type Decision = (payment: Payment, now: number) => PaymentEvent[];

@Injectable()
export class Payments {
  readonly repository: Repository<Payment, PaymentEvent>;
  readonly list: ReadModel<Payment, PaymentEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    metrics: Metrics,
    private readonly webhooks: WebhookRaiser,
    private readonly presenter: PaymentPresenter,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {
    const outcomes = metrics.counter('payments_total', 'What became of payments', {
      outcome: Object.values(OUTCOMES),
      channel: [...CHANNELS, NO_CHANNEL],
      mode: MODES,
    });
    this.repository = journal.repository(PAYMENTS.fold, ({ type }, _, payment) => {
      const outcome = OUTCOMES[type];
      if (outcome) outcomes.inc({ outcome, channel: payment.channel, mode: modeOf(payment) });
    });
    this.list = workers.readModel(PAYMENTS);
  }

  async find(owner: Scope, id: string): Promise<Payment | undefined> {
    return this.withExpiry(owner, isId('pi', id) ? await this.repository.load(id) : undefined);
  }

  /** May be outdated, so it is only for the payment's terms, or before a `change`. */
  async findKnown(owner: Scope, id: string): Promise<Payment | undefined> {
    const known = isId('pi', id) ? await this.repository.loadAtLeast(id, 0) : undefined;
    // The wallet may have been chosen through another replica.
    return known && awaitsChannel(known) ? this.find(owner, id) : this.withExpiry(owner, known);
  }

  async get(owner: Scope, id: string): Promise<Payment> {
    const payment = await this.find(owner, id);
    if (!payment) throw notFound('payment', id);
    return payment;
  }

  async changeOwn(owner: Scope, id: string, decide: Decision): Promise<Payment> {
    if (!(await this.findKnown(owner, id))) throw notFound('payment', id);
    return this.change(id, decide);
  }

  async change(id: string, decide: Decision): Promise<Payment> {
    const key = await this.buyers.of(existing(await this.repository.loadAtLeast(id, 0)));
    return this.repository.update(id, (payment) => this.decideAndAnnounce(key, payment, decide));
  }

  /** The decision's events, with the webhooks and the mail that tell of them. */
  decideAndAnnounce(key: BuyerKey, payment: Payment, decide: Decision): PaymentEvent[] {
    const present = (after: Payment, event: PaymentEvent): object =>
      'refundId' in event && event.refundId
        ? presentRefund(after, existing(refundOf(after, event.refundId)))
        : this.presenter.presentWith(key, after);
    const events = decide(payment, this.clock.now());
    const webhookType = ({ type }: PaymentEvent): WebhookType | null => PAYMENT_WEBHOOKS[type];
    const announcer = { evolve: evolvePayment, webhookType, present, sealer: key };
    return [
      ...this.webhooks.announce(announcer, payment, events),
      ...this.mailFor(key, payment, events),
    ];
  }

  private mailFor(key: BuyerKey, before: Payment, events: PaymentEvent[]): PaymentEvent[] {
    if (key.id === undefined || events.length === 0) return [];
    const after = events.reduce(evolvePayment, before);
    const url = existing(this.presenter.presentToPayer(after).checkout_url);
    return events.flatMap((event) => {
      const facts = mailAbout(event, after, url);
      return facts ? requestMail(key, after, facts) : [];
    });
  }

  /** Expiry goes by the clock, so a read records it if the timer has not yet. */
  private async withExpiry(
    owner: Scope,
    payment: Payment | undefined,
  ): Promise<Payment | undefined> {
    if (!belongsTo(payment, owner)) return undefined;
    const isDue = expire(payment, this.clock.now()).length > 0;
    return isDue ? this.change(payment.paymentIntentId, expire) : payment;
  }
}
