import { Injectable } from '@nestjs/common';
import { channelIdOf } from '#libs/channels';
import { MerchantTerms, PaymentDirectory, Quotes } from '#libs/directory';
import type { Fulfillment, Payer } from '#libs/events';
import type { Principal } from '#libs/http';
import {
  Clock,
  deadline,
  existing,
  type JsonObject,
  newId,
  type Scope,
  scopeOf,
  timestamp,
} from '#libs/kernel';
import type { Money } from '#libs/money';
import { Keyring } from '#libs/secrets';
import { Settings } from '#libs/settings';
import { type Created, Idempotency } from '#libs/streams';
import { OrderOpener } from '../channels/order-opener.js';
import { StockHolds } from '../stock/stock-holds.js';
import { create, type CreatePayment, giveUp } from './payment.decider.js';
import { chargeOf, type Payment } from './payment.state.js';
import { Payments } from './payments.js';
import { invalidField } from './service-rules.js';

/** Someone who starts a payment without the merchant's server. */
export interface Buyer {
  principal: Principal;
  /** The client secret of a payment that they give up for this one. */
  replaces?: string;
}

export interface PaymentOrder {
  service: Scope & {
    id: string;
    name: string;
    settlementCurrency: string;
    acceptedChannels: string[];
    fulfillment?: Fulfillment;
  };
  amount: Money;
  channel: string;
  expiresInSeconds: number;
  description?: string;
  payer?: Payer;
  metadata?: JsonObject;
  subscriptionId?: string;
  priceId?: string;
  buyer?: Buyer;
}

@Injectable()
export class PaymentCreator {
  constructor(
    private readonly payments: Payments,
    private readonly opener: OrderOpener,
    private readonly stock: StockHolds,
    private readonly quotes: Quotes,
    private readonly terms: MerchantTerms,
    private readonly directory: PaymentDirectory,
    private readonly idempotency: Idempotency,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** `order` is not called for a repeat, whose service may have changed since. */
  create(
    repeat: { owner: string; key: string | undefined; request: object },
    order: () => Promise<PaymentOrder>,
  ): Promise<Created<Payment>> {
    return this.idempotency.create({
      ...repeat,
      operation: 'createPayment',
      repository: this.payments.repository,
      describe: ({ serviceId, amount, currency }) => ({
        service_id: serviceId,
        amount: { value: amount, currency },
      }),
      plan: async (id = newId('pi')) => {
        const command = await this.prepare(id, await order());
        return { id, decide: () => create(command) };
      },
    });
  }

  /** Creates the payment with that id, unless an earlier try already has. */
  async ensure(id: string, order: PaymentOrder): Promise<Payment> {
    const { repository } = this.payments;
    const known = await repository.load(id);
    if (known) return known;
    const command = await this.prepare(id, order);
    return existing(await repository.execute(id, (p) => (p ? [] : create(command))));
  }

  private async prepare(
    id: string,
    { service, amount, expiresInSeconds, buyer, ...order }: PaymentOrder,
  ): Promise<CreatePayment> {
    const owner = scopeOf(service);
    const quoter = this.quotes.for(owner);
    const undeliverable = await quoter.goodsRefusal(service);
    if (undeliverable) throw undeliverable;
    const quote = await quoter.quote(service, amount, order.channel);
    const price = { amount: amount.value, currency: amount.currency, ...quote };
    const fundsHeldBy = await this.terms.fundsHeldBy(owner);
    const replacedId = await this.replacedId(service, buyer?.replaces);
    const now = this.clock.now();
    const expiresAt = deadline(now, expiresInSeconds);
    const description = order.description ?? service.name;
    const atChannel = {
      id: channelIdOf(id),
      amount: chargeOf(price),
      description,
      createdAt: now,
      expiresAt: Date.parse(expiresAt),
    };
    const standIns = async (): Promise<string[]> =>
      (await quoter.payable(service, amount)).map(({ channel }) => channel);
    const opened = await this.stock.whileOpening(
      owner,
      id,
      service.fulfillment?.items ?? [],
      async () => {
        const result = await this.opener.open(owner, order.channel, atChannel, standIns);
        // Only now, so that a wallet which fails leaves the buyer with the payment that they had.
        if (replacedId) await this.payments.change(replacedId, giveUp);
        return result;
      },
    );
    return {
      ...owner,
      ...order,
      ...opened,
      ...price,
      orderTitle: owner.livemode ? description : undefined,
      paymentIntentId: id,
      serviceId: service.id,
      feePercent: this.settings.feePercent,
      fundsHeldBy,
      startedByPayer: buyer && true,
      secretKeyId: this.keyring.currentKeyId,
      fulfillment: service.fulfillment,
      createdAt: timestamp(now),
      expiresAt,
    };
  }

  /** A payment that the merchant made is the merchant's to cancel, so it is left alone. */
  private async replacedId(
    service: PaymentOrder['service'],
    clientSecret: string | undefined,
  ): Promise<string | undefined> {
    if (clientSecret === undefined) return undefined;
    const listed = await this.directory.findByClientSecret(clientSecret);
    if (listed?.serviceId !== service.id) {
      throw invalidField('replaces', 'must be the client_secret of a payment for this service');
    }
    const payment = await this.payments.get(service, listed.paymentIntentId);
    const isCancellable = giveUp(payment, this.clock.now()).length > 0 && payment.startedByPayer;
    return isCancellable ? payment.paymentIntentId : undefined;
  }
}
