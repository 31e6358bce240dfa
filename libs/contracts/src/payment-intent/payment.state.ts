import { existing } from '#libs/kernel';
import type { Money } from '#libs/money';
import type { EventIn, FieldsOf } from '../catalogue.js';
import { foldOf } from '../fold.js';
import { NOTHING_PERSONAL } from '../personal.js';

export const PAYMENT_STATUSES = ['pending', 'succeeded', 'failed', 'expired', 'cancelled'] as const;
export const REFUND_STATUSES = [
  'requested',
  'processing',
  'requires_action',
  'succeeded',
  'failed',
] as const;

/** The `channel` of a payment that is free, or whose payer has yet to choose a wallet. */
export const NO_CHANNEL = 'none';

export type PaymentEvent = EventIn<'payment'>;

export interface Refund {
  id: string;
  amount: number;
  /** Set if the payment was converted. */
  chargedAmount?: number;
  endsSubscription?: boolean;
  reason?: string;
  deliveryIds: string[];
  status: (typeof REFUND_STATUSES)[number];
  postponements: number;
  /** When the channel is next asked. Absent once it has given an outcome. */
  dueAt?: string;
  settlementAmount?: number;
  /** Why the merchant has to make the refund by hand. */
  actionNeeded?: string;
  manualReference?: string;
  failure?: { code: string; message: string };
  createdAt: string;
  updatedAt: string;
}

export interface Payment extends FieldsOf<'PaymentCreated'> {
  status: (typeof PAYMENT_STATUSES)[number];
  late: boolean;
  succeededAt?: string;
  /** Set unless it is unpaid, or was paid under release 0.1.0. */
  succeededWithOwner?: true;
  /** A live order that is unpaid, and that the gateway still asks about. */
  isOpenAtChannel: boolean;
  channelTransactionId?: string;
  unexpectedMoney: FieldsOf<'UnexpectedMoneyReported'>[];
  failure?: { code: string; message: string };
  /** Oldest first. */
  refunds: Refund[];
  /** When its buyer was erased. */
  erasedAt?: string;
  webhookCount: number;
  updatedAt: string;
}

export const PAYMENT_FOLD = foldOf('payment', evolvePayment);

export function evolvePayment(payment: Payment | undefined, event: PaymentEvent): Payment {
  if (event.type === 'PaymentCreated') {
    const { type, ...terms } = event;
    const start = { late: false, refunds: [], webhookCount: 0, updatedAt: event.createdAt };
    const atChannel = { isOpenAtChannel: Boolean(terms.channelAccountId), unexpectedMoney: [] };
    return { ...terms, ...start, ...atChannel, status: 'pending' };
  }
  const before = existing(payment);
  switch (event.type) {
    case 'PaymentChannelChosen': {
      const { type, chosenAt: updatedAt, ...order } = event;
      return { ...before, ...order, isOpenAtChannel: Boolean(order.channelAccountId), updatedAt };
    }
    case 'PaymentSucceeded': {
      const { late, succeededAt, channelTransactionId } = event;
      const paid = {
        late,
        succeededAt,
        channelTransactionId,
        isOpenAtChannel: false,
        failure: undefined,
        ...(event.merchantId !== undefined && { succeededWithOwner: true as const }),
      };
      return { ...before, ...paid, status: 'succeeded', updatedAt: succeededAt };
    }
    case 'PaymentFailed': {
      const failure = { code: event.code, message: event.message };
      return { ...before, status: 'failed', failure, updatedAt: event.failedAt };
    }
    case 'PaymentExpired':
      return { ...before, status: 'expired', updatedAt: event.expiredAt };
    case 'PaymentCancelled':
      return { ...before, status: 'cancelled', updatedAt: event.cancelledAt };
    case 'PaymentQrRenewed':
      return { ...before, qrCode: event.qrCode, qrRenewsAt: event.qrRenewsAt };
    case 'UnexpectedMoneyReported': {
      const { type, ...money } = event;
      return { ...before, unexpectedMoney: [...before.unexpectedMoney, money] };
    }
    case 'ChannelOrderEnded':
      return { ...before, isOpenAtChannel: false };
    case 'RefundLeftToMerchant':
      return withRefund(before, event.refundId, () => ({
        status: 'requires_action',
        actionNeeded: event.message,
        updatedAt: event.leftAt,
      }));
    case 'RefundRequested': {
      const { type, refundId: id, requestedAt: at, ...terms } = event;
      const times = { dueAt: at, createdAt: at, updatedAt: at };
      const refund: Refund = {
        id,
        ...terms,
        status: 'requested',
        postponements: 0,
        ...times,
      };
      return { ...before, refunds: [...before.refunds, refund] };
    }
    case 'RefundPostponed':
      return withRefund(before, event.refundId, ({ postponements }) => ({
        status: 'processing',
        postponements: postponements + 1,
        dueAt: event.retryAt,
      }));
    case 'RefundSucceeded': {
      const { refundId, settlementAmount, manualReference, succeededAt: updatedAt } = event;
      return withRefund({ ...before, updatedAt }, refundId, () => ({
        status: 'succeeded',
        failure: undefined,
        settlementAmount,
        manualReference,
        updatedAt,
      }));
    }
    case 'RefundFailed': {
      const { refundId, code, message, failedAt: updatedAt } = event;
      return withRefund(before, refundId, () => ({
        status: 'failed',
        failure: { code, message },
        updatedAt,
      }));
    }
    case 'PayerErased':
      return {
        ...before,
        ...NOTHING_PERSONAL,
        sealedSuccessUrl: undefined,
        erasedAt: event.erasedAt,
      };
    case 'MailRequested':
      return before;
    case 'WebhookRaised':
      return { ...before, webhookCount: event.sequence };
  }
}

function withRefund(
  payment: Payment,
  id: string,
  change: (refund: Refund) => Partial<Refund>,
): Payment {
  const refunds = payment.refunds.map((refund) =>
    refund.id === id ? { ...refund, dueAt: undefined, ...change(refund) } : refund,
  );
  return { ...payment, refunds };
}

/** What the channel was asked for. */
export function chargeOf(payment: Pick<Payment, 'amount' | 'currency' | 'charged'>): Money {
  const { amount: value, currency } = payment.charged ?? payment;
  return { value, currency };
}

/** The price of all its units, before any coupon. */
export function subtotalOf({ amount, discount }: Pick<Payment, 'amount' | 'discount'>): number {
  return amount + (discount?.amount ?? 0);
}

export function refundOf({ refunds }: Payment, id: string): Refund | undefined {
  return refunds.find((refund) => refund.id === id);
}

export function amountRefunded({ refunds }: Payment): number {
  return refunds.filter(hasSucceeded).reduce((sum, { amount }) => sum + amount, 0);
}

/** A trial's first payment, or a free copy. It goes through no channel, and is not in the books. */
export function isFree({ amount }: { amount: number }): boolean {
  return amount === 0;
}

/** A coupon took off all of its price. */
export function isFreeCopy(payment: Pick<Payment, 'amount' | 'discount'>): boolean {
  return isFree(payment) && payment.discount !== undefined;
}

export function beginsTrial(payment: Pick<Payment, 'amount' | 'discount'>): boolean {
  return isFree(payment) && !isFreeCopy(payment);
}

/** A free copy is so once it has been taken back, by a refund of nothing. */
export function isFullyRefunded(payment: Payment): boolean {
  return payment.refunds.some(hasSucceeded) && amountRefunded(payment) === payment.amount;
}

/** Whether all of it has been refunded, and the last of its refunds did not ask to keep the subscription. */
export function endsSubscription(payment: Payment): boolean {
  const last = payment.refunds.findLast(hasSucceeded);
  return last?.endsSubscription === true && isFullyRefunded(payment);
}

/** A refund revokes the deliveries that it names, and the one that completes the amount revokes all. */
export function isRevokedByRefund(payment: Payment, deliveryId: string): boolean {
  const named = payment.refunds.filter(({ deliveryIds }) => deliveryIds.includes(deliveryId));
  return named.some(hasSucceeded) || isFullyRefunded(payment);
}

/** Takes the state after each event, because one state does not say which refund succeeded first. */
export function revokingRefundId(history: Payment[], deliveryId: string): string | undefined {
  const at = history.findIndex((payment) => isRevokedByRefund(payment, deliveryId));
  const earlier = history[at - 1]?.refunds.filter(hasSucceeded).map(({ id }) => id);
  return history[at]?.refunds.filter(hasSucceeded).find(({ id }) => !earlier?.includes(id))?.id;
}

function hasSucceeded({ status }: Refund): boolean {
  return status === 'succeeded';
}
