import { Injectable } from '@nestjs/common';
import { channelIdOf } from '#libs/channels';
import {
  blocksOf,
  chargeOf,
  type Manifest,
  NO_CHANNEL,
  type Payment,
  type PaymentEvent,
  type Personal,
  type Promised,
  promisedBy,
  sealedAs,
  type SealedPersonal,
} from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { MerchantDirectory, PaymentDirectory, type Quoter, Quotes } from '#libs/domain/directory';
import { Clock, deadline, existing, invalidField, newId, scopeOf, timestamp } from '#libs/kernel';
import type { Money } from '#libs/money';
import { type Created, Idempotency } from '#libs/runtime/event-sourcing';
import type { Principal } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Settings } from '#libs/runtime/settings';
import { OrderOpener } from '../channels/order-opener.js';
import { firstPollAt } from '../channels/order.decider.js';
import { callersOf } from '../stock/callers.js';
import { BUYER_HOLD_SECONDS } from '../stock/holds.decider.js';
import { type HeldStock, StockHolds } from '../stock/stock-holds.js';
import { cancelForReplacement, create, type CreatePayment } from './payment.decider.js';
import { Payments } from './payments.js';
import { promisedFor, type PurchaseOptions } from './purchase.js';

/** Someone who starts a payment without the merchant's server. */
export interface Buyer {
  principal: Principal;
  /** The client secret of a payment that they give up for this one. */
  replaces?: string;
}

export interface PaymentOrder extends Personal, SealedPersonal, PurchaseOptions {
  service: Manifest;
  /** Of one unit, before any coupon. */
  amount: Money;
  /** `NO_CHANNEL` leaves the choice to the payer. */
  channel: string;
  /** For one unit. By default, what the service delivers for `priceId`. */
  promised?: Promised;
  expiresInSeconds: number;
  description?: string;
  subscriptionId?: string;
  priceId?: string;
  buyer?: Buyer;
  /** An unpaid payment that is cancelled once the channel has taken this one. */
  replacesId?: string;
  /** Nothing is charged now. `amount` is still quoted, since it has to be payable later. */
  isTrial?: boolean;
  /** Set if the request has asked for quotes already, so that nothing is read twice. */
  quoter?: Quoter;
}

const FREE = { amount: 0, settlementAmount: 0, charged: undefined };

@Injectable()
export class PaymentCreator {
  constructor(
    private readonly payments: Payments,
    private readonly opener: OrderOpener,
    private readonly stock: StockHolds,
    private readonly quotes: Quotes,
    private readonly merchants: MerchantDirectory,
    private readonly directory: PaymentDirectory,
    private readonly idempotency: Idempotency,
    private readonly buyers: BuyerKeys,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** `order` is not called for a repeated request, because its service may have changed since. */
  create(
    repeat: { owner: string; key: string | undefined; request: object },
    order: () => Promise<PaymentOrder>,
  ): Promise<Created<Payment>> {
    // Once the payment's append is under way it may be stored, whatever error comes back.
    let unused: HeldStock | undefined;
    const creation = this.idempotency.create({
      ...repeat,
      operation: 'createPayment',
      repository: this.payments.repository,
      describe: ({ serviceId, amount, currency }) => ({
        service_id: serviceId,
        amount: { value: amount, currency },
      }),
      plan: async (reservedId) => {
        const id = reservedId ?? newId('pi');
        await unused?.rollBack();
        const { command, held } = await this.prepare(id, await order());
        unused = held;
        const decide = (): PaymentEvent[] => {
          unused = undefined;
          return create(command);
        };
        return { id, isNew: true, decide };
      },
    });
    return creation.finally(() => unused?.rollBack());
  }

  /** Creates the payment with that id, unless an earlier try already has. */
  async ensure(id: string, order: PaymentOrder): Promise<Payment> {
    const { repository } = this.payments;
    const known = await repository.load(id);
    if (known) return known;
    const { command } = await this.prepare(id, order);
    return existing(await repository.execute(id, (p) => (p ? [] : create(command))));
  }

  private async prepare(
    id: string,
    { replacesId, isTrial, promised: forOne, successUrl, coupon, ...given }: PaymentOrder,
  ): Promise<{ command: CreatePayment; held: HeldStock }> {
    const { service, amount: unit, expiresInSeconds, buyer, quoter: asked, ...order } = given;
    const { quantity = 1, priceId } = order;
    const owner = scopeOf(service);
    const quoter = asked ?? this.quotes.for(owner);
    const promised = promisedFor(forOne ?? promisedBy(service, priceId), service.name, quantity);
    const undeliverable = await quoter.goodsRefusal(blocksOf(promised));
    if (undeliverable) throw undeliverable;
    const amount = { ...unit, value: unit.value * quantity };
    const isUnchosen = order.channel === NO_CHANNEL;
    const quote = await (isUnchosen
      ? quoter.forAnyChannel(service, amount)
      : quoter.quote(service, amount, order.channel));
    const price = {
      amount: amount.value,
      currency: amount.currency,
      ...quote,
      ...(isTrial && FREE),
    };
    const fundsHeldBy = await this.merchants.fundsHeldBy(owner);
    const replacedId = replacesId ?? (await this.replacedId(service, buyer?.replaces));
    const personal = await this.buyers.seal(owner, order);
    const now = this.clock.now();
    const callers = buyer ? callersOf(buyer.principal, owner) : [];
    const heldUntil = deadline(now, callers.length > 0 ? BUYER_HOLD_SECONDS : expiresInSeconds);
    const held = await this.stock.hold(
      { ...owner, ...promised },
      {
        paymentIntentId: id,
        expiresAt: heldUntil,
        callers,
        replacedId,
      },
    );
    // The payment expires with the hold, so that nobody pays in time for a unit that is gone.
    const expiresAt = held.isLimited ? heldUntil : deadline(now, expiresInSeconds);
    const description = order.description ?? service.name;
    const atChannel = {
      id: channelIdOf(id),
      amount: chargeOf(price),
      description,
      createdAt: now,
      expiresAt: Date.parse(expiresAt),
    };
    const payableChannels = async (): Promise<string[]> =>
      (await quoter.payable(service, amount)).map(({ channel }) => channel);
    try {
      const via = { channel: order.channel, account: await quoter.accountAt(order.channel) };
      const opened =
        isTrial || isUnchosen
          ? { qrCode: '' }
          : await this.opener.open(owner, via, atChannel, payableChannels);
      // Cancelled last, so that the buyer keeps the old payment if the channel fails.
      if (replacedId)
        await this.stock.releaseIfOver(
          await this.payments.change(replacedId, cancelForReplacement),
        );
      const pollAt = firstPollAt(now, atChannel.expiresAt, this.settings.channelPollMs);
      const command = {
        ...owner,
        ...order,
        ...personal,
        ...opened,
        ...price,
        orderTitle: owner.livemode ? description : undefined,
        firstPollAt: owner.livemode ? timestamp(pollAt) : undefined,
        paymentIntentId: id,
        serviceId: service.serviceId,
        feePercent: this.settings.feePercent,
        fundsHeldBy,
        startedByPayer: buyer && true,
        secretKeyId: this.keyring.currentKeyId,
        ...promised,
        sealedSuccessUrl:
          successUrl && this.keyring.seal(successUrl, sealedAs('success-url', owner)),
        createdAt: timestamp(now),
        expiresAt,
      };
      return { command, held };
    } catch (error) {
      await held.rollBack();
      throw error;
    }
  }

  /** A payment that the merchant made is the merchant's to cancel, so it is left alone. */
  private async replacedId(
    service: Manifest,
    clientSecret: string | undefined,
  ): Promise<string | undefined> {
    if (clientSecret === undefined) return undefined;
    const named = await this.directory.findByClientSecret(clientSecret);
    if (named?.serviceId !== service.serviceId) {
      throw invalidField('replaces', 'must be the client_secret of a payment for this service');
    }
    const payment = await this.payments.get(service, named.paymentIntentId);
    const isCancellable =
      cancelForReplacement(payment, this.clock.now()).length > 0 && payment.startedByPayer;
    return isCancellable ? payment.paymentIntentId : undefined;
  }
}
