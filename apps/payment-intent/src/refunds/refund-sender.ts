import { Injectable } from '@nestjs/common';
import {
  channelIdOf,
  ChannelRefusal,
  isAccessRefused,
  type RefundOrder,
  type RefundState,
} from '#libs/channels';
import { chargeOf, isUsableAccount, type Payment, type Refund, refundOf } from '#libs/contracts';
import { Clock, Logger } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { type ChannelClient, ChannelClients, orderOf } from '../channels/channel-clients.js';
import { Payments } from '../payments/payments.js';
import { isOpen, observeRefund, type RefundAnswer } from './refund.decider.js';

const REMOVED: RefundState = {
  status: 'manual',
  message: 'The account that took this payment has been removed from the gateway.',
};

/** Sends refunds to their channel, and polls them until they have an outcome. */
@Injectable()
export class RefundSender {
  constructor(
    private readonly payments: Payments,
    private readonly clients: ChannelClients,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  async sendDue(payment: Payment): Promise<Payment> {
    let latest = payment;
    for (const refund of payment.refunds) {
      if (!refund.dueAt || this.clock.now() < Date.parse(refund.dueAt)) continue;
      const answer = await this.send(
        refundOrderOf(payment, refund),
        await this.clients.forPayment(latest),
      );
      latest = await this.record(payment, refund, answer);
    }
    return latest;
  }

  /** Queries the open refunds after a notice that one has changed. Rejects if the channel does not answer. */
  async check(payment: Payment, client: ChannelClient): Promise<void> {
    for (const refund of payment.refunds.filter(isOpen)) {
      const state = await client.call('query_refund', (channel) =>
        channel.queryRefund(refundOrderOf(payment, refund)),
      );
      if (state instanceof Error) throw state;
      if (state) await this.record(payment, refund, state);
    }
  }

  /** Queries first, because an earlier try may have gone through without being recorded. */
  private async send(refund: RefundOrder, client: ChannelClient): Promise<RefundAnswer> {
    const known = await client.call('query_refund', (channel) => channel.queryRefund(refund));
    if (known && !(known instanceof Error)) return known;
    const { account } = client;
    if (account && !isUsableAccount(account)) return REMOVED;
    // Nobody can update a replaced account's credentials, so trying again would not help.
    if (account?.isReplaced && isAccessRefused(known)) {
      const message = `This payment was taken by your earlier account ${account.identity}, whose credentials no longer work. Look up the refund there before you pay it by hand.`;
      return { status: 'manual', message };
    }
    if (known) return { status: 'unknown', message: known.message };
    const state = await client.call('refund', (channel) => channel.refund(refund));
    if (!(state instanceof Error)) return state;
    return {
      status: state instanceof ChannelRefusal ? 'failed' : 'unknown',
      message: state.message,
    };
  }

  private async record(
    { paymentIntentId }: Payment,
    { id }: Refund,
    answer: RefundAnswer,
  ): Promise<Payment> {
    const payment = await this.payments.change(paymentIntentId, (latest, now) =>
      observeRefund(latest, id, answer, this.settings.channelRetryMs, now),
    );
    if (answer.status === 'succeeded' && refundOf(payment, id)?.status === 'failed') {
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
