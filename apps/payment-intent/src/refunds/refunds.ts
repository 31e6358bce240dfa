import { Injectable } from '@nestjs/common';
import { type Delivery, DELIVERY_FOLD, type Payment, refundOf } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { existing, invalidField, isId, Refusal, type Scope, scopeKey } from '#libs/kernel';
import {
  type Created,
  Idempotency,
  Journal,
  type Page,
  type StreamReader,
} from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import { Payments } from '../payments/payments.js';
import { refundIndex } from '../payments/payments.projection.js';
import { requestRefund } from './refund.decider.js';
import {
  type CreateRefundRequest,
  type ListRefundsQuery,
  presentRefund,
  type RefundView,
} from './refund.dto.js';

@Injectable()
export class Refunds {
  private readonly deliveries: StreamReader<Delivery>;

  constructor(
    journal: Journal,
    private readonly payments: Payments,
    private readonly buyers: BuyerKeys,
    private readonly idempotency: Idempotency,
  ) {
    this.deliveries = journal.reader(DELIVERY_FOLD);
  }

  /** Resolves with the payment, whose last refund is the new one. */
  request(owner: Scope, request: CreateRefundRequest, key?: string): Promise<Created<Payment>> {
    const id = paymentIdIn(request);
    const deliveryIds = [...new Set(request.revoke?.targets.map((target) => target.id))];
    const { amount, reason, keep_subscription: keepSubscription } = request;
    const command = { amount, reason, deliveryIds, keepSubscription };
    return this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'createRefund',
      key,
      request: { id, ...command },
      repository: this.payments.repository,
      describe: ({ paymentIntentId }) => ({ payment_intent_id: paymentIntentId }),
      plan: async () => {
        const found = await this.payments.find(owner, id);
        if (!found) {
          const message = "payment_intent_id names no payment in this key's mode.";
          throw new Refusal('invalid_payment_intent', message, { payment_intent_id: id });
        }
        await this.checkTargets(id, deliveryIds);
        const buyerKey = await this.buyers.of(found);
        return {
          id,
          decide: (payment) =>
            this.payments.decideAndAnnounce(buyerKey, existing(payment), (p, now) =>
              requestRefund(p, command, now),
            ),
        };
      },
    });
  }

  async page(owner: Scope, query: ListRefundsQuery): Promise<Page<RefundView>> {
    const { payment_intent_id, status, offset, limit } = query;
    if (payment_intent_id === undefined) {
      const { items, total } = await this.payments.list.pageOfParts(
        refundIndex(owner, status),
        query,
      );
      return {
        items: items.flatMap(({ state, part }) => {
          // A quarantined payment may lack the refund's events.
          const refund = refundOf(state, part);
          return refund ? [presentRefund(state, refund)] : [];
        }),
        total,
      };
    }
    const payment = await this.payments.find(owner, payment_intent_id);
    const all = payment?.refunds.map((refund) => presentRefund(payment, refund)) ?? [];
    const matching = all.filter((refund) => !status || refund.status === status).reverse();
    return pageOf(matching, { offset, limit });
  }

  private async checkTargets(paymentId: string, deliveryIds: string[]): Promise<void> {
    for (const id of deliveryIds) {
      if (isId('del', id) && (await this.deliveries.load(id))?.paymentId === paymentId) continue;
      throw invalidField('revoke.targets', `names ${id}, which is not a delivery of this payment`);
    }
  }
}

function paymentIdIn({
  payment_intent_id: id,
  payment_intent: alias,
}: CreateRefundRequest): string {
  if (id && alias && id !== alias)
    throw invalidField('payment_intent', 'differs from payment_intent_id');
  const given = id ?? alias;
  if (given !== undefined) return given;
  throw new Refusal('invalid_payment_intent', 'payment_intent_id is required.', {
    field: 'payment_intent_id',
  });
}
