import { Injectable } from '@nestjs/common';
import { blocksFor, listedPlans, type Manifest, type Plan } from '#libs/contracts';
import { keyedTerm } from '#libs/domain/buyers';
import { type Quoter, Quotes } from '#libs/domain/directory';
import { Clock, DAY_MS, pause, Refusal, scopeOf } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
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
  constructor(
    private readonly subscribers: Subscribers,
    private readonly subscriptions: Subscriptions,
    private readonly creator: SubscriptionCreator,
    private readonly quotes: Quotes,
    private readonly rateLimiter: RateLimiter,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** Without mail no address can be checked, and addresses are too cheap to give limited stock for. */
  async daysOf(
    service: Manifest,
    { planId, trialDays }: Plan,
    quoter: Quoter,
  ): Promise<number | undefined> {
    if (!trialDays || !sendsMail(this.settings, service)) return undefined;
    const inStock = await quoter.timesInStock(blocksFor(service, planId));
    return inStock === Infinity ? trialDays : undefined;
  }

  /** Everything that can be refused is checked before the address is looked at. */
  async request(service: Manifest, request: TrialRequest, caller: Principal): Promise<number> {
    const { id, amount, plan } = chosenPrice(listedPlans(service), request);
    const quoter = this.quotes.for(service);
    const days = plan && (await this.daysOf(service, plan, quoter));
    if (!days) {
      const message = 'That plan has no trial on this payment link.';
      throw new Refusal('invalid_state', message, { field: 'plan_id' });
    }
    const channel = await channelFor(service, request, quoter);
    const undeliverable = await quoter.goodsRefusal(
      blocksFor(openForPayments(service, channel), id),
    );
    if (undeliverable) throw undeliverable;
    await quoter.quote(service, amount, channel);
    const network = `trials:${service.serviceId}:${networkOf(caller.ip)}`;
    await enforceRateLimit(this.rateLimiter, network, NETWORK_LIMIT, this.clock.now());
    await Promise.all([this.grant(service, request, channel), pause(REPLY_AFTER_MS)]);
    return days;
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
