import {
  type Payment,
  PAYMENT_FOLD,
  type PaymentEvent,
  PAYMENTS_READ_MODEL,
  serviceIndex,
  uploadUsesOf,
} from '#libs/contracts';
import { searchIndexesOf } from '#libs/domain/buyers';
import { DAY_MS, type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';
import { dueAt } from './payment.decider.js';

export function paymentIndex(owner: Scope, status = '*', channel = '*'): string {
  return `${scopeKey(owner)}:${status}:${channel}`;
}

export function refundIndex(owner: Scope, status = '*'): string {
  return `${scopeKey(owner)}:refunds:${status}`;
}

export function billIndex(owner: Scope, subscriptionId: string): string {
  return `${scopeKey(owner)}:subscription:${subscriptionId}`;
}

export function couponIndex(owner: Scope, couponId: string, status = '*'): string {
  return `${scopeKey(owner)}:coupon:${couponId}:${status}`;
}

/** Lists take this for a status too. Such a payment's own is still `succeeded`. */
export const REFUNDED = 'refunded';

export function listedStatuses(payment: Payment): string[] {
  const isRefunded = payment.refunds.some(({ status }) => status === 'succeeded');
  return isRefunded ? [payment.status, REFUNDED] : [payment.status];
}

/** The indexes that the first version lacks. */
function filterIndexes(payment: Payment): IndexEntry[] {
  const { serviceId, subscriptionId, discount } = payment;
  const statuses = listedStatuses(payment);
  const names = [undefined, payment.channel].flatMap((channel) => [
    ...[undefined, ...statuses].map((status) => serviceIndex(payment, serviceId, status, channel)),
    ...(statuses.includes(REFUNDED) ? [paymentIndex(payment, REFUNDED, channel)] : []),
  ]);
  if (discount)
    names.push(
      ...[undefined, ...statuses].map((status) => couponIndex(payment, discount.couponId, status)),
    );
  if (subscriptionId) names.push(billIndex(payment, subscriptionId));
  const score = Date.parse(payment.createdAt);
  return [...names, ...searchIndexesOf(payment)].map((index) => ({ index, score }));
}

function indexes(payment: Payment): IndexEntry[] {
  const score = Date.parse(payment.createdAt);
  return [
    ...[undefined, payment.status].flatMap((status) =>
      [undefined, payment.channel].map((channel) => ({
        index: paymentIndex(payment, status, channel),
        score,
      })),
    ),
    ...payment.refunds.flatMap((refund) =>
      [undefined, refund.status].map((status) => ({
        index: refundIndex(payment, status),
        score: Date.parse(refund.createdAt),
        part: refund.id,
      })),
    ),
  ];
}

const FIRST_VERSION: Projection<Payment, PaymentEvent> = {
  name: 'payments',
  fold: PAYMENT_FOLD,
  indexes,
  timer: { lane: scopeKey, dueAt },
};

export const PAYMENTS: Projection<Payment, PaymentEvent> = {
  ...FIRST_VERSION,
  ...PAYMENTS_READ_MODEL,
  previous: FIRST_VERSION,
  keepFinishedMs: 3 * DAY_MS,
  indexes: (payment) => [...indexes(payment), ...filterIndexes(payment), ...uploadUsesOf(payment)],
};
