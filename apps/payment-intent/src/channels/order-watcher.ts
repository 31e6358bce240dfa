import { Injectable } from '@nestjs/common';
import type { OrderState } from '#libs/channels';
import { Clock } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import type { Payment } from '../payments/payment.state.js';
import { Payments } from '../payments/payments.js';
import { Channels, type Line, orderOf } from './channels.js';
import { renewalOf } from './order-opener.js';
import { nextLookAt, observeOrder } from './order.decider.js';

/** Follows a live order at its channel: finds money whose notice never came, and closes what is over. */
@Injectable()
export class OrderWatcher {
  constructor(
    private readonly payments: Payments,
    private readonly channels: Channels,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** Resolves with when to look again. */
  async look(stored: Payment): Promise<number | undefined> {
    const { channelPollMs } = this.settings;
    const firstAt = Math.min(
      Date.parse(stored.createdAt) + channelPollMs,
      Date.parse(stored.expiresAt),
    );
    if (stored.status === 'pending' && this.clock.now() < firstAt) return firstAt;

    const line = await this.channels.forPayment(stored);
    const order = orderOf(stored);
    let state = await line.call('query', (channel) => channel.query(order));
    const isUnwanted = stored.status !== 'pending' || this.clock.now() >= order.expiresAt;
    if (isUnwanted && !(state instanceof Error) && state.status === 'open') {
      state = await line.call('close', (channel) => channel.close(order));
    }
    const payment = await this.record(stored, state instanceof Error ? undefined : state);
    return nextLookAt(await this.renewIfDue(payment, line), channelPollMs, this.clock.now());
  }

  record({ paymentIntentId }: Payment, state: OrderState | undefined): Promise<Payment> {
    return this.payments.change(paymentIntentId, (latest, now) => observeOrder(latest, state, now));
  }

  private async renewIfDue(payment: Payment, line: Line): Promise<Payment> {
    const { status, qrRenewsAt, paymentIntentId } = payment;
    if (status !== 'pending' || !qrRenewsAt || this.clock.now() < Date.parse(qrRenewsAt))
      return payment;
    const order = orderOf(payment);
    const opened = await line.call('create', (channel) => channel.create(order));
    if (opened instanceof Error) return payment;
    return this.payments.change(paymentIntentId, (latest, now) =>
      latest.status === 'pending'
        ? [
            {
              type: 'PaymentQrRenewed',
              qrCode: opened.qrCode,
              qrRenewsAt: renewalOf(opened, order, now),
            },
          ]
        : [],
    );
  }
}
