import { Injectable } from '@nestjs/common';
import {
  blocksOf,
  type Delivery,
  isFullyRefunded,
  type Payment,
  promisedDeliveryId,
  SUBSCRIPTION_STANDING_FOLD,
  type SubscriptionStanding,
} from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { encryptedTo, forUnits } from '#libs/domain/fulfillment';
import { derivedId, existing } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { FirstEvents } from '../creation/first-events.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryMail } from '../lifecycle/delivery-mail.js';
import { PaymentDeliveries } from '../lifecycle/payment-deliveries.js';
import { isInAudience } from './edition-terms.js';
import { isOwed } from './edition.decider.js';
import type { Edition } from './edition.state.js';

/** Offers an edition to the buyer of one payment. Doing so again finds what was done before. */
@Injectable()
export class EditionOffers {
  private readonly subscriptions: StreamReader<SubscriptionStanding>;

  constructor(
    journal: Journal,
    private readonly deliveries: Deliveries,
    private readonly ofPayments: PaymentDeliveries,
    private readonly firstEvents: FirstEvents,
    private readonly payments: PaymentDirectory,
    private readonly mail: DeliveryMail,
    private readonly buyers: BuyerKeys,
  ) {
    this.subscriptions = journal.reader(SUBSCRIPTION_STANDING_FOLD);
  }

  /** The delivery that this edition has made for the payment. It makes none if `mayCreate` is false. */
  async offer(edition: Edition, paid: Payment, mayCreate: boolean): Promise<Delivery | undefined> {
    const { subscriptionId, paymentIntentId } = paid;
    const subscription = subscriptionId ? await this.subscriptions.load(subscriptionId) : undefined;
    // Of all its payments the first stands for a subscription, since no renewal changes which that is.
    if (subscription && subscription.paidIds[0] !== paymentIntentId) return undefined;
    const { id, known } = await this.slotFor(edition, subscriptionId ?? paymentIntentId);
    const isOpen = mayCreate && subscription?.isRunning !== false;
    const delivery =
      known ??
      (isOpen
        ? await this.create(id, edition, subscription?.paidIds ?? [paymentIntentId])
        : undefined);
    if (delivery?.editionId !== edition.editionId) return undefined;
    await this.announce(edition, delivery);
    return delivery;
  }

  /** The id follows from the file, so that two editions of one file do not both offer it. */
  private async slotFor(
    edition: Edition,
    purchaseId: string,
  ): Promise<{ id: string; known?: Delivery }> {
    const { editionId, fulfillment } = edition;
    for (let attempt = 0; ; attempt++) {
      const id = derivedId('del', { offers: fulfillment.checksum, to: purchaseId, attempt });
      const known = await this.deliveries.find(id);
      if (known?.status !== 'failed' || known.editionId === editionId) return { id, known };
    }
  }

  private async create(
    id: string,
    { editionId, fulfillment, audience }: Edition,
    paidIds: string[],
  ): Promise<Delivery | undefined> {
    const payment = await this.latestUnrefunded(paidIds);
    if (!payment || !isInAudience(audience, payment)) return undefined;
    if (!(await this.isOwed(payment, fulfillment.checksum))) return undefined;
    await this.ofPayments.add(payment, id);
    const { metadata } = await this.buyers.reveal(payment);
    const file = forUnits(fulfillment, payment.quantity);
    const order = { ...encryptedTo(payment.encryption, file), metadata, editionId };
    const events = await this.firstEvents.of(id, payment, order);
    return this.deliveries.repository.execute(id, (known) => (known ? [] : events));
  }

  private async latestUnrefunded(paidIds: string[]): Promise<Payment | undefined> {
    for (const id of paidIds.toReversed()) {
      const payment = existing(await this.payments.find(id));
      if (!isFullyRefunded(payment)) return payment;
    }
    return undefined;
  }

  private async isOwed(payment: Payment, checksum: string): Promise<boolean> {
    const listed = await this.ofPayments.all(payment);
    const isComing = blocksOf(payment).some((block, at) => {
      const promisedId = promisedDeliveryId(payment.paymentIntentId, at);
      return block.checksum === checksum && !listed.some(({ id }) => id === promisedId);
    });
    if (isComing) return false;
    const deliveries = await Promise.all(
      listed.map((one) => this.deliveries.revokeIfRefunded(one)),
    );
    return isOwed(deliveries, checksum);
  }

  /** Only once there is a link, so that nobody is told of a file that its source does not serve. */
  private async announce({ note }: Edition, delivery: Delivery): Promise<void> {
    const isDue = ({ link, revocation, isEditionMailed }: Delivery): boolean =>
      link !== undefined && !revocation && !isEditionMailed;
    if (!isDue(delivery)) return;
    const payment = existing(await this.payments.find(delivery.paymentId));
    const mail = await this.mail.request(payment, {
      kind: 'edition',
      filename: delivery.filename,
      note,
    });
    if (mail.length > 0)
      await this.deliveries.change(delivery.id, (latest) => (isDue(latest) ? mail : []));
  }
}
