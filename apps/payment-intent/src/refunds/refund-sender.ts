import { Injectable } from '@nestjs/common';
import { channelIdOf, ChannelRefusal, type RefundOrder, type RefundState } from '#libs/channels';
import { Clock, Logger } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { Channels, type Line, orderOf } from '../channels/channels.js';
import { chargeOf, type Payment, type Refund, refundOf } from '../payments/payment.state.js';
import { Payments } from '../payments/payments.js';
import { isOpen, observeRefund, type RefundNews } from './refund.decider.js';

const REMOVED: RefundState = {
  status: 'manual',
  message: 'The account that took this payment has been removed from the gateway.',
};

/** Takes refunds to their channel, and follows them there. */
@Injectable()
export class RefundSender {
  constructor(
    private readonly payments: Payments,
    private readonly channels: Channels,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  async sendDue(payment: Payment): Promise<Payment> {
    let latest = payment;
    for (const refund of payment.refunds) {
      if (!refund.dueAt || this.clock.now() < Date.parse(refund.dueAt)) continue;
      const news = await this.send(
        refundOrderOf(payment, refund),
        await this.channels.forPayment(latest),
      );
      latest = await this.record(payment, refund, news);
    }
    return latest;
  }

  /** For when the channel says that one of them has changed. Rejects if it cannot say which. */
  async check(payment: Payment, line: Line): Promise<void> {
    for (const refund of payment.refunds.filter(isOpen)) {
      const state = await line.call('query_refund', (channel) =>
        channel.queryRefund(refundOrderOf(payment, refund)),
      );
      if (state instanceof Error) throw state;
      if (state) await this.record(payment, refund, state);
    }
  }

  /** It always asks first: an earlier try may have gone through, even one that left no trace here. */
  private async send(refund: RefundOrder, line: Line): Promise<RefundNews> {
    const known = await line.call('query_refund', (channel) => channel.queryRefund(refund));
    if (known && !(known instanceof Error)) return known;
    if (line.account?.removedAt) return REMOVED;
    if (known) return { status: 'unknown', message: known.message };
    const state = await line.call('refund', (channel) => channel.refund(refund));
    if (!(state instanceof Error)) return state;
    return {
      status: state instanceof ChannelRefusal ? 'failed' : 'unknown',
      message: state.message,
    };
  }

  private async record(
    { paymentIntentId }: Payment,
    { id }: Refund,
    news: RefundNews,
  ): Promise<Payment> {
    const payment = await this.payments.change(paymentIntentId, (latest, now) =>
      observeRefund(latest, id, news, this.settings.channelRetryMs, now),
    );
    if (news.status === 'succeeded' && refundOf(payment, id)?.status === 'failed') {
      this.logger.error(
        { refund_id: id },
        'the channel has made a refund that is recorded as failed',
      );
    }
    return payment;
  }
}

function refundOrderOf(
  payment: Payment,
  { id, amount, chargedAmount, reason }: Refund,
): RefundOrder {
  return {
    id: channelIdOf(id),
    order: orderOf(payment),
    amount: { value: chargedAmount ?? amount, currency: chargeOf(payment).currency },
    reason,
  };
}
