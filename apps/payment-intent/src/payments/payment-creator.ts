import { Injectable } from '@nestjs/common';
import { channelIdOf } from '#libs/channels';
import {
  assertActive,
  blocksOf,
  chargeOf,
  evolvePayment,
  isFree,
  isFreeCopy,
  type Manifest,
  NO_CHANNEL,
  type Payment,
  type PaymentEvent,
  promisedBy,
  sealedAs,
} from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { MerchantDirectory, PaymentDirectory, Quotes } from '#libs/domain/directory';
import { Clock, deadline, existing, invalidField, newId, scopeOf, timestamp } from '#libs/kernel';
import { type Created, Idempotency } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Settings } from '#libs/runtime/settings';
import { OrderOpener } from '../channels/order-opener.js';
import { firstPollAt } from '../channels/order.decider.js';
import { callersOf } from '../stock/callers.js';
import { BUYER_HOLD_SECONDS } from '../stock/holds.decider.js';
import type { HeldStock } from '../stock/stock-holds.js';
import { PaymentHolds } from './payment-holds.js';
import type { PaymentOrder } from './payment-order.js';
import { cancelForReplacement, create, type CreatePayment, succeed } from './payment.decider.js';
import { Payments } from './payments.js';
import { Pricing } from './pricing.js';
import { promisedFor } from './purchase.js';
import { assertNotTakenDown } from './service-rules.js';

@Injectable()
export class PaymentCreator {
  constructor(
    private readonly payments: Payments,
    private readonly opener: OrderOpener,
    private readonly holds: PaymentHolds,
    private readonly pricing: Pricing,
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
        const events = await this.firstEvents(command);
        const decide = (): PaymentEvent[] => {
          unused = undefined;
          return events;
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

  /** A free copy succeeds in the append that creates it. */
  private async firstEvents(command: CreatePayment): Promise<PaymentEvent[]> {
    const created = create(command);
    if (!isFreeCopy(command)) return created;
    const payment = evolvePayment(undefined, existing(created[0]));
    const key = await this.buyers.of(payment);
    return [...created, ...this.payments.decideAndAnnounce(key, payment, succeed)];
  }

  private async prepare(
    id: string,
    given: PaymentOrder,
  ): Promise<{ command: CreatePayment; held: HeldStock }> {
    const { replacesId, isTrial, promised: forOne, successUrl, coupon: code, ...rest } = given;
    const { service, amount: unit, expiresInSeconds, buyer, ...order } = rest;
    const { quantity = 1, priceId } = order;
    // A renewal is billed whatever the service's status, so it is stopped here.
    assertNotTakenDown(service);
    const owner = scopeOf(service);
    const { status, feePercent, fundsHeldBy } = await this.merchants.termsOf(owner);
    assertActive(status);
    const quoter = this.quotes.for(owner);
    const promised = promisedFor(forOne ?? promisedBy(service, priceId), service.name, quantity);
    const undeliverable = await quoter.goodsRefusal(blocksOf(promised));
    if (undeliverable) throw undeliverable;
    const callers = buyer ? callersOf(buyer.principal, owner) : [];
    const { price, coupon } = await this.pricing.of(given, quoter, callers);
    const replacedId = replacesId ?? (await this.replacedId(service, buyer?.replaces));
    const personal = await this.buyers.seal(owner, order);
    const now = this.clock.now();
    const heldUntil = deadline(now, callers.length > 0 ? BUYER_HOLD_SECONDS : expiresInSeconds);
    const held = await this.holds.hold(
      { ...owner, ...promised, coupon, freeQuantity: isFreeCopy(price) ? quantity : undefined },
      { paymentIntentId: id, expiresAt: heldUntil, callers, replacedId },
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
    const { channel, amount: value, currency } = price;
    const payableChannels = async (): Promise<string[]> =>
      (await quoter.payable(service, { value, currency })).map((way) => way.channel);
    try {
      const opened =
        isFree(price) || channel === NO_CHANNEL
          ? { qrCode: '' }
          : await this.opener.open(
              owner,
              { channel, account: await quoter.accountAt(channel) },
              atChannel,
              payableChannels,
            );
      // Cancelled last, so that the buyer keeps the old payment if the channel fails.
      if (replacedId)
        await this.holds.releaseIfOver(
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
        feePercent,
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
