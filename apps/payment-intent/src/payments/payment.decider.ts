import {
  blocksOf,
  type EventOf,
  type FieldsOf,
  fundsHolderOf,
  isFree,
  NO_CHANNEL,
  type Payment,
  type PaymentEvent,
} from '#libs/contracts';
import { Refusal, scopeOf, timestamp } from '#libs/kernel';

export type CreatePayment = FieldsOf<'PaymentCreated'>;

/** When it expires, or when one of its refunds is next tried. A live order is polled after each change. */
export function dueAt(payment: Payment): number | undefined {
  const { status, expiresAt, refunds } = payment;
  if (payment.isOpenAtChannel) {
    const firstPollAt = status === 'pending' ? payment.firstPollAt : undefined;
    return Date.parse(firstPollAt ?? payment.updatedAt);
  }
  if (status === 'pending') return Date.parse(expiresAt);
  const times = refunds.flatMap((refund) => (refund.dueAt ? [Date.parse(refund.dueAt)] : []));
  return times.length > 0 ? Math.min(...times) : undefined;
}

export function create(terms: CreatePayment): PaymentEvent[] {
  return [{ type: 'PaymentCreated', ...terms }];
}

export function awaitsChannel(payment: Payment): boolean {
  return payment.channel === NO_CHANNEL && !isFree(payment);
}

/** False if it has that channel already. An order at a channel cannot move, so a choice is final. */
export function needsChannel(payment: Payment, channel: string, now: number): boolean {
  if (payment.channel === channel) return false;
  if (payment.status !== 'pending') throw notPayable(payment);
  if (expire(payment, now).length > 0) throw notPayable({ ...payment, status: 'expired' });
  if (awaitsChannel(payment)) return true;
  const message = `This payment's wallet is already ${payment.channel}, and cannot be changed.`;
  throw new Refusal('invalid_state', message, { field: 'channel', channel: payment.channel });
}

export function chooseChannel(
  payment: Payment,
  order: Omit<FieldsOf<'PaymentChannelChosen'>, 'chosenAt'>,
  now: number,
): PaymentEvent[] {
  if (!needsChannel(payment, order.channel, now)) return [];
  return [{ type: 'PaymentChannelChosen', ...order, chosenAt: timestamp(now) }];
}

export function expire({ status, expiresAt }: Payment, now: number): PaymentEvent[] {
  if (status !== 'pending' || now < Date.parse(expiresAt)) return [];
  return [{ type: 'PaymentExpired', expiredAt: expiresAt }];
}

export function success(payment: Payment, now: number): EventOf<'PaymentSucceeded'> {
  const late = payment.status !== 'pending' || expire(payment, now).length > 0;
  const fundsHeldBy = fundsHolderOf(payment);
  return {
    type: 'PaymentSucceeded',
    late,
    fundsHeldBy,
    succeededAt: timestamp(now),
    ...scopeOf(payment),
    subscriptionId: payment.subscriptionId,
    hasFulfillment: blocksOf(payment).length > 0,
    couponId: payment.discount?.couponId,
    isFree: isFree(payment) || undefined,
  };
}

/** Money that arrives after expiry or cancellation is accepted, because the payer has been charged. */
export function succeed(payment: Payment, now: number): PaymentEvent[] {
  if (payment.status === 'succeeded') return [];
  if (payment.status === 'failed' || awaitsChannel(payment)) throw notPayable(payment);
  return [success(payment, now)];
}

export function fail(
  payment: Payment,
  cause: { code: string; message: string },
  now: number,
): PaymentEvent[] {
  if (payment.status === 'failed') return [];
  if (payment.status !== 'pending') throw notPayable(payment);
  return [{ type: 'PaymentFailed', ...cause, failedAt: timestamp(now) }];
}

export function cancelIfPending({ status }: Payment, now: number): PaymentEvent[] {
  return status === 'pending' ? [{ type: 'PaymentCancelled', cancelledAt: timestamp(now) }] : [];
}

export function cancel(payment: Payment, now: number): PaymentEvent[] {
  const { status } = payment;
  if (status === 'pending' || status === 'cancelled') return cancelIfPending(payment, now);
  const advice = status === 'succeeded' ? ' Refund it instead.' : '';
  const message = `Only a pending payment can be cancelled, and this one has ${status}.${advice}`;
  throw new Refusal('invalid_state', message, { current_status: status });
}

/** Refuses a paid payment, so that the payer who replaces it does not pay twice. */
export function cancelForReplacement(payment: Payment, now: number): PaymentEvent[] {
  const { status, paymentIntentId } = payment;
  if (status !== 'succeeded') return cancelIfPending(payment, now);
  throw new Refusal('invalid_state', 'replaces names a payment that has been paid.', {
    field: 'replaces',
    current_status: status,
    payment_intent_id: paymentIntentId,
  });
}

function notPayable({ status }: Payment): Refusal {
  return new Refusal('payment_not_payable', `This payment's outcome is already ${status}.`, {
    current_status: status,
  });
}
