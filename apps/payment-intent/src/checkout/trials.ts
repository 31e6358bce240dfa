import { Injectable } from '@nestjs/common';
import { demandsOf, listedPlans, type Manifest, type Stock, STOCK_FOLD } from '#libs/contracts';
import { keyedTerm } from '#libs/domain/buyers';
import { Quotes } from '#libs/domain/directory';
import { Clock, DAY_MS, pause, Refusal, scopeOf } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { enforceRateLimit, networkOf, type Principal } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { sendsMail, Settings } from '#libs/runtime/settings';
import { chosenPrice } from '../payments/chosen-price.js';
import { openForPayments } from '../payments/service-rules.js';
import { mailboxOf } from '../subscriptions/mailbox.js';
import { Subscribers } from '../subscriptions/subscribers.js';
import { SubscriptionCreator } from '../subscriptions/subscription-creator.js';
import { Subscriptions } from '../subscriptions/subscriptions.js';
import { channelFor } from './listed-price.js';
import type { TrialRequest } from './trial.dto.js';

const NETWORK_LIMIT = { limit: 10, windowMs: DAY_MS, of: 'trials of a service from one network' };
const MAILBOX_LIMIT = { limit: 3, windowMs: DAY_MS };
/** Longer than starting a trial takes, so that the reply's timing does not show whether one started. */
const REPLY_AFTER_MS = 750;

/** Trials through a payment link. The outcome goes to the address by mail, and never to the caller. */
@Injectable()
export class Trials {
  private readonly stocks: StreamReader<Stock>;

  constructor(
    journal: Journal,
    private readonly subscribers: Subscribers,
    private readonly subscriptions: Subscriptions,
    private readonly creator: SubscriptionCreator,
    private readonly quotes: Quotes,
    private readonly rateLimiter: RateLimiter,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {
    this.stocks = journal.reader(STOCK_FOLD);
  }

  /** Without mail no address can be checked, and addresses are too cheap to give limited stock for. */
  async areOffered(service: Manifest): Promise<boolean> {
    if (!service.plans.some(({ trialDays }) => trialDays)) return false;
    if (!sendsMail(this.settings, service)) return false;
    for (const id of demandsOf(service, service.fulfillment?.items).keys()) {
      if ((await this.stocks.load(id))?.quantity !== undefined) return false;
    }
    return true;
  }

  /** Everything that can be refused is checked before the address is looked at. */
  async request(service: Manifest, request: TrialRequest, caller: Principal): Promise<number> {
    const { amount, plan } = chosenPrice(listedPlans(service), request);
    if (!plan?.trialDays || !(await this.areOffered(service))) {
      const message = 'That plan has no trial on this payment link.';
      throw new Refusal('invalid_state', message, { field: 'plan_id' });
    }
    const quoter = this.quotes.for(service);
    const channel = await channelFor(service, request, quoter);
    const undeliverable = await quoter.goodsRefusal(openForPayments(service, channel));
    if (undeliverable) throw undeliverable;
    await quoter.quote(service, amount, channel);
    const network = `trials:${service.serviceId}:${networkOf(caller.ip)}`;
    await enforceRateLimit(this.rateLimiter, network, NETWORK_LIMIT, this.clock.now());
    await Promise.all([this.grant(service, request, channel), pause(REPLY_AFTER_MS)]);
    return plan.trialDays;
  }

  private async grant(
    service: Manifest,
    { plan_id, payer }: TrialRequest,
    channel: string,
  ): Promise<void> {
    const mailbox = `trial-mail:${keyedTerm(this.keyring, service, mailboxOf(payer.email))}`;
    if (!(await this.rateLimiter.take(mailbox, MAILBOX_LIMIT, this.clock.now())).allowed) return;
    const claim = await this.subscribers.claimTrial(service, payer.email);
    if (typeof claim !== 'string') return this.subscriptions.mailLink(claim);
    const terms = { service_id: service.serviceId, plan_id, channel, payer };
    return this.creator.ensure(scopeOf(service), claim, terms);
  }
}
