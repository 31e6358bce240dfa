import { Injectable } from '@nestjs/common';
import {
  type Account,
  BadNotice,
  ChannelDirectory,
  type ChannelPayment,
  ChannelRefusal,
  CHANNELS,
  definitionOf,
  type Notice,
  type NoticeReply,
  OutcomeUnknown,
  paymentIdOfOrder,
  type RawNotice,
} from '#libs/channels';
import { Clock, MINUTE_MS, notFound } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { ChannelHealth } from '../health/channel-health.js';
import type { Payment } from '../payments/payment.state.js';
import { Payments } from '../payments/payments.js';
import { RefundSender } from '../refunds/refund-sender.js';
import { Channels, type Line, orderOf } from './channels.js';
import { OrderWatcher } from './order-watcher.js';
import { isRightAmount } from './order.decider.js';

/** The present account, and those before it whose last orders may still be paid. */
const ACCOUNTS_TRIED = 3;
/** Anyone can make a claim, and each costs the merchant a call to the channel. */
const CLAIMS = { limit: 10, windowMs: MINUTE_MS };

/** Takes the channels' notices. One is acknowledged only when what it says is in the log. */
@Injectable()
export class Notices {
  constructor(
    private readonly directory: ChannelDirectory,
    private readonly channels: Channels,
    private readonly payments: Payments,
    private readonly watcher: OrderWatcher,
    private readonly refunds: RefundSender,
    private readonly health: ChannelHealth,
    private readonly rateLimiter: RateLimiter,
    private readonly clock: Clock,
  ) {}

  async take(merchantId: string, channel: string, raw: RawNotice): Promise<NoticeReply> {
    const all = CHANNELS.includes(channel)
      ? await this.directory.accountsOf(merchantId)
      : undefined;
    const accounts = all?.accounts.filter((account) => account.channel === channel) ?? [];
    if (accounts.length === 0) throw notFound('channel account', `${merchantId}/${channel}`);
    const startedAt = performance.now();
    let error: Error | undefined;
    try {
      const { notice, account } = await this.verify(accounts.slice(-ACCOUNTS_TRIED).reverse(), raw);
      await this.apply(notice, account);
      return notice.acknowledgement;
    } catch (caught) {
      const isExpected =
        caught instanceof BadNotice ||
        caught instanceof OutcomeUnknown ||
        caught instanceof ChannelRefusal;
      if (!isExpected) throw caught;
      error = caught;
      // The sender may be anyone, so the cause goes to the merchant and not into the reply.
      return definitionOf(channel).noticeRefusal;
    } finally {
      const durationMs = performance.now() - startedAt;
      this.health.record({ merchantId, livemode: true }, channel, {
        operation: 'notice',
        durationMs,
        error,
      });
    }
  }

  private async verify(
    [account, ...older]: Account[],
    raw: RawNotice,
  ): Promise<{ notice: Notice; account: Account }> {
    if (!account) throw new BadNotice('No account can verify the notice.');
    try {
      return { notice: await this.directory.connect(account).verifyNotice(raw), account };
    } catch (error) {
      if (!(error instanceof BadNotice)) throw error;
      return this.verify(older, raw).catch(() => Promise.reject(error));
    }
  }

  private async apply(notice: Notice, { merchantId, channel, identity }: Account): Promise<void> {
    if (notice.kind === 'other') return;
    const payment = await this.payments.find(
      { merchantId, livemode: true },
      paymentIdOfOrder(notice.orderId),
    );
    const line = payment?.channel === channel ? await this.channels.forPayment(payment) : undefined;
    if (!payment || line?.account?.identity !== identity) {
      throw new BadNotice('The notice is about an order that this account does not have here.');
    }
    if (notice.kind === 'refund') return this.refunds.check(payment, line);
    const payments = notice.kind === 'paid' ? [notice.payment] : await this.inquire(payment, line);
    await this.watcher.record(payment, { status: 'paid', payments });
    // An earlier payment of the same code does not bear out a claim, so the channel is to send it again.
    const claimed = notice.kind === 'claim' && notice.transactionId;
    if (claimed && !payments.some(({ transactionId }) => transactionId === claimed)) {
      throw new BadNotice(
        `The channel does not confirm that payment of ${payment.paymentIntentId}.`,
      );
    }
    if (!payments.some((paid) => isRightAmount(payment, paid))) {
      throw new BadNotice(`The amount paid is not that of ${payment.paymentIntentId}.`);
    }
  }

  private async inquire(payment: Payment, line: Line): Promise<ChannelPayment[]> {
    const id = payment.paymentIntentId;
    const { allowed } = await this.rateLimiter.take(`claims:${id}`, CLAIMS, this.clock.now());
    if (!allowed) throw new BadNotice(`There are too many notices about ${id}.`);
    const state = await line.call('query', (channel) => channel.query(orderOf(payment)));
    if (state instanceof Error || state.status !== 'paid') {
      throw new BadNotice(`The channel does not confirm that ${id} was paid.`);
    }
    return state.payments;
  }
}
