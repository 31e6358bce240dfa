import { Injectable } from '@nestjs/common';
import {
  blocksOf,
  type Delivery,
  DELIVERY_FOLD,
  isFullyRefunded,
  isPromised,
  type Payment,
  promisedDeliveryId,
} from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { MerchantDirectory, PaymentDirectory } from '#libs/domain/directory';
import { encryptedTo, Fulfillments } from '#libs/domain/fulfillment';
import {
  belongsTo,
  Clock,
  existing,
  MINUTE_MS,
  newId,
  Refusal,
  type Scope,
  scopeKey,
} from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { type Created, Idempotency } from '#libs/runtime/event-sourcing';
import { enforceRateLimit } from '#libs/runtime/http';
import { Deliveries } from '../lifecycle/deliveries.js';
import { type FoundDeliveries, PaymentDeliveries } from '../lifecycle/payment-deliveries.js';
import type { CreateDeliveryRequest } from './create-delivery.dto.js';
import { FirstEvents } from './first-events.js';
import { encryptionOf } from './request-rules.js';

@Injectable()
export class DeliveryCreator {
  constructor(
    private readonly fulfillments: Fulfillments,
    private readonly deliveries: Deliveries,
    private readonly ofPayments: PaymentDeliveries,
    private readonly firstEvents: FirstEvents,
    private readonly payments: PaymentDirectory,
    private readonly idempotency: Idempotency,
    private readonly rateLimiter: RateLimiter,
    private readonly buyers: BuyerKeys,
    private readonly merchants: MerchantDirectory,
    private readonly clock: Clock,
  ) {}

  /** Resolves with the delivery as it began, although one of stored goods is ready in the same append. */
  async create(
    owner: Scope,
    request: CreateDeliveryRequest,
    key?: string,
  ): Promise<Created<Delivery>> {
    let begun: Delivery | undefined;
    const created = await this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'createDelivery',
      key,
      request,
      repository: this.deliveries.repository,
      describe: ({ paymentId, type }) => ({ payment_intent_id: paymentId, type }),
      plan: async (reservedId) => {
        const id = reservedId ?? newId('del');
        const encryption = encryptionOf(request);
        const payment = await this.paidPayment(owner, request.payment_intent_id);
        const fulfillment = await this.fulfillments.accept(owner, request);
        // After the checks, so that neither a repeat nor a mistake uses up the allowance.
        const { deliveriesPerMinute: limit } = await this.merchants.termsOf(owner);
        const rule = { limit, windowMs: MINUTE_MS, of: 'new deliveries' };
        await enforceRateLimit(
          this.rateLimiter,
          `create:${scopeKey(owner)}`,
          rule,
          this.clock.now(),
        );
        await this.ofPayments.add(payment, id);
        const order = { ...fulfillment, encryption, metadata: request.metadata };
        const events = await this.firstEvents.of(id, payment, order);
        begun = DELIVERY_FOLD.evolve(undefined, existing(events[0]));
        return { id, isNew: reservedId === undefined, decide: () => events };
      },
    });
    const { result, replayed } = created;
    if (!result.link) return created;
    if (replayed) begun = (await this.deliveries.repository.history(result.id))[1]?.state;
    return { ...created, result: existing(begun) };
  }

  /** Makes the deliveries that the payment was promised, in the order of its blocks. */
  async fulfil(payment: Payment): Promise<void> {
    const blocks = blocksOf(payment);
    if (blocks.length === 0 || isFullyRefunded(payment)) return;
    const { paymentIntentId, bundle, encryption } = payment;
    const { metadata } = await this.buyers.reveal(payment);
    for (const [at, block] of blocks.entries()) {
      const id = promisedDeliveryId(paymentIntentId, at);
      const order = { ...encryptedTo(encryption, block), metadata, block: bundle && at };
      const events = await this.firstEvents.of(id, payment, order);
      await this.deliveries.repository.execute(id, (known) => (known ? [] : events));
    }
  }

  /** Finishes a bundle that is half made, or a client would take the part for the whole purchase. */
  async withWholeBundle(payment: Payment): Promise<FoundDeliveries> {
    const found = await this.ofPayments.onStreams(payment);
    const made = found.deliveries.filter(isPromised).length + found.damagedIds.length;
    if (made === 0 || made >= blocksOf(payment).length) return found;
    await this.fulfil(payment);
    return this.ofPayments.onStreams(payment);
  }

  private async paidPayment(owner: Scope, id: string): Promise<Payment> {
    const payment = await this.payments.find(id);
    if (!belongsTo(payment, owner)) {
      const message = `payment_intent_id names none of your ${owner.livemode ? 'live' : 'test'} payments.`;
      throw new Refusal('invalid_payment_intent', message, { payment_intent_id: id });
    }
    const status = isFullyRefunded(payment) ? 'refunded' : payment.status;
    if (status !== 'succeeded') {
      const message = `payment_intent_id must name a payment that has succeeded; this one is ${status}.`;
      const details = { payment_intent_id: id, current_status: status };
      throw new Refusal('invalid_payment_intent', message, details);
    }
    return payment;
  }
}
