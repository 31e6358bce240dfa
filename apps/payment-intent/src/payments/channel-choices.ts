import { Injectable } from '@nestjs/common';
import { type Charge, type Manifest, type Payment } from '#libs/contracts';
import { type Quoter, Quotes, ServiceDirectory } from '#libs/domain/directory';
import { Clock, existing, Refusal, timestamp } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { orderOf } from '../channels/channel-clients.js';
import { OrderOpener } from '../channels/order-opener.js';
import { firstPollAt } from '../channels/order.decider.js';
import { awaitsChannel, chooseChannel, needsChannel } from './payment.decider.js';
import { Payments } from './payments.js';
import { assertNotTakenDown, checkAccepted } from './service-rules.js';

export interface ChannelChoice {
  channel: string;
  charged?: Charge;
}

/** Lets the payer choose the wallet of a payment that the merchant made without one. */
@Injectable()
export class ChannelChoices {
  constructor(
    private readonly payments: Payments,
    private readonly opener: OrderOpener,
    private readonly services: ServiceDirectory,
    private readonly quotes: Quotes,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** Undefined unless there is a choice to make. */
  async of(payment: Payment, service?: Manifest): Promise<ChannelChoice[] | undefined> {
    if (payment.status !== 'pending' || !awaitsChannel(payment)) return undefined;
    return choicesFor(
      payment,
      service ?? (await this.serviceOf(payment)),
      this.quotes.for(payment),
    );
  }

  /** Of two choices at once, only the first to be stored shows its QR code. The other's order lapses. */
  async choose(payment: Payment, channel: string): Promise<Payment> {
    if (!needsChannel(payment, channel, this.clock.now())) return payment;
    const service = await this.serviceOf(payment);
    assertNotTakenDown(service);
    checkAccepted(service, channel);
    const quoter = this.quotes.for(payment);
    const charged = await quoter.charge(
      { value: payment.amount, currency: payment.currency },
      channel,
    );
    const order = orderOf({ ...payment, charged });
    const opened = await this.opener.open(
      payment,
      { channel, account: await quoter.accountAt(channel) },
      order,
      async () => (await choicesFor(payment, service, quoter)).map((choice) => choice.channel),
    );
    return this.payments.change(payment.paymentIntentId, (latest, now) => {
      const pollAt = firstPollAt(now, order.expiresAt, this.settings.channelPollMs);
      const poll = payment.livemode && { firstPollAt: timestamp(pollAt) };
      return chooseChannel(latest, { channel, charged, ...opened, ...poll }, now);
    });
  }

  /** A test payment can be paid in one step, through the first wallet that takes it. */
  async chooseFirst(payment: Payment): Promise<void> {
    if (!awaitsChannel(payment)) return;
    const latest = await this.payments.get(payment, payment.paymentIntentId);
    const [first] = (await this.of(latest)) ?? [];
    if (first) await this.choose(latest, first.channel);
  }

  private async serviceOf(payment: Payment): Promise<Manifest> {
    return existing(await this.services.find(payment, payment.serviceId));
  }
}

async function choicesFor(
  { amount: value, currency }: Payment,
  { acceptedChannels }: Manifest,
  quoter: Quoter,
): Promise<ChannelChoice[]> {
  const choices: ChannelChoice[] = [];
  for (const channel of acceptedChannels) {
    try {
      choices.push({ channel, charged: await quoter.charge({ value, currency }, channel) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return choices;
}
