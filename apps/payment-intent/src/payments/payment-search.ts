import { Injectable } from '@nestjs/common';
import { paymentIdOfOrder } from '#libs/channels';
import {
  type Delivery,
  DELIVERY_FOLD,
  type Payment,
  refundOf,
  serviceIndex,
} from '#libs/contracts';
import { BuyerPayments, newestFirst } from '#libs/domain/buyers';
import { belongsTo, invalidField, isId, type Scope } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import { Journal, type Page, type StreamReader } from '#libs/runtime/event-sourcing';
import { paymentIdOf } from '../refunds/refund.decider.js';
import type { ListPaymentsQuery } from './payment-requests.dto.js';
import { Payments } from './payments.js';
import {
  billIndex,
  couponIndex,
  listedStatuses,
  paymentIndex,
  REFUNDED,
} from './payments.projection.js';

/** The most matches that one request sorts or filters itself. */
const MAX_MATCHES = 1000;

/** Lists and searches payments. Each answer comes from indexes, so its cost does not grow with history. */
@Injectable()
export class PaymentSearch {
  private readonly deliveries: StreamReader<Delivery>;

  constructor(
    journal: Journal,
    private readonly payments: Payments,
    private readonly ofBuyers: BuyerPayments,
  ) {
    this.deliveries = journal.reader(DELIVERY_FOLD);
  }

  async page(owner: Scope, query: ListPaymentsQuery): Promise<Page<Payment>> {
    const { q, status, channel, service_id, subscription_id, coupon_id } = query;
    if (q !== undefined) return this.search(owner, q.trim(), query);
    if (subscription_id) return this.merge([billIndex(owner, subscription_id)], [], query);
    const request = requestOf(query);
    if (coupon_id) {
      const index = couponIndex(owner, coupon_id, status);
      return (service_id ?? channel)
        ? this.merge([index], [], query)
        : this.ofBuyers.list.page(index, request);
    }
    if (service_id) {
      return this.ofBuyers.list.page(serviceIndex(owner, service_id, status, channel), request);
    }
    // The first version of the read model can answer the rest, also during an upgrade.
    const list = status === REFUNDED ? this.ofBuyers.list : this.payments.list;
    return list.page(paymentIndex(owner, status, channel), request);
  }

  private async search(owner: Scope, q: string, query: ListPaymentsQuery): Promise<Page<Payment>> {
    const id = asId(q);
    const [indexes, named] = await Promise.all([
      this.ofBuyers.indexesFor(owner, q),
      this.namedBy(owner, id),
    ]);
    if (isId('sub', id)) indexes.push(billIndex(owner, id));
    return this.merge(indexes, named ? [named] : [], query);
  }

  /** The payment that has this id, or a delivery or a refund with it. Wallets show ids without a prefix. */
  private async namedBy(owner: Scope, id: string): Promise<Payment | undefined> {
    if (isId('del', id)) {
      const delivery = await this.deliveries.loadAtLeast(id, 0);
      return belongsTo(delivery, owner) ? this.payments.find(owner, delivery.paymentId) : undefined;
    }
    const refundId = id.startsWith('re_') ? id : `re_${id}`;
    const refunded = await this.payments.find(owner, paymentIdOf(refundId));
    if (refunded) return refundOf(refunded, refundId) && refunded;
    return this.payments.find(owner, id.startsWith('pi_') ? id : paymentIdOfOrder(id));
  }

  private async merge(
    indexes: string[],
    named: Payment[],
    query: ListPaymentsQuery,
  ): Promise<Page<Payment>> {
    const request = requestOf(query);
    const { offset, limit, ascending } = request;
    const isNarrowed = hasFurtherFilters(query);
    const wanted = isNarrowed ? MAX_MATCHES : Math.min(offset + limit, MAX_MATCHES);
    const pages = await this.ofBuyers.list.pages(
      indexes.map((index) => [index, { ...request, offset: 0, limit: wanted }]),
    );
    const unread = pages.reduce((sum, { total }) => sum + Math.max(0, total - wanted), 0);
    if (unread > 0 && (isNarrowed || offset + limit > wanted)) {
      throw invalidField(
        query.q === undefined ? (query.subscription_id ? 'subscription_id' : 'coupon_id') : 'q',
        `matches more than ${MAX_MATCHES} payments, which is too many to filter or to page past. Narrow it with created_after and created_before`,
      );
    }
    const found = [...named, ...pages.flatMap(({ items }) => items)];
    const matches = [...new Map(found.map((one) => [one.paymentIntentId, one])).values()]
      .filter((payment) => passes(payment, query))
      .sort((a, b) => (ascending ? newestFirst(b, a) : newestFirst(a, b)));
    return { items: matches.slice(offset, offset + limit), total: matches.length + unread };
  }
}

/** People retype ids in any case. */
function asId(text: string): string {
  return text.toUpperCase().replace(/^[A-Z]+_/, (prefix) => prefix.toLowerCase());
}

function requestOf(query: ListPaymentsQuery): PageRequest {
  const { offset, limit, created_after, created_before, sort } = query;
  return {
    offset,
    limit,
    minScore: created_after,
    maxScore: created_before === undefined ? undefined : created_before - 1,
    ascending: sort.endsWith(':asc'),
  };
}

/** Whether the query asks for more than its indexes and their scores decide. */
function hasFurtherFilters(query: ListPaymentsQuery): boolean {
  const { q, subscription_id, status, channel, service_id, coupon_id } = query;
  return Boolean(status ?? channel ?? service_id ?? coupon_id ?? (q && subscription_id));
}

function passes(payment: Payment, query: ListPaymentsQuery): boolean {
  const { status, channel, service_id, subscription_id, coupon_id } = query;
  const createdAt = Date.parse(payment.createdAt);
  return (
    (!status || listedStatuses(payment).includes(status)) &&
    (!channel || payment.channel === channel) &&
    (!service_id || payment.serviceId === service_id) &&
    (!subscription_id || payment.subscriptionId === subscription_id) &&
    (!coupon_id || payment.discount?.couponId === coupon_id) &&
    createdAt >= (query.created_after ?? -Infinity) &&
    createdAt < (query.created_before ?? Infinity)
  );
}
