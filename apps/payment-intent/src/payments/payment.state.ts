import type { EventIn, FieldsOf } from '#libs/contracts';
import { existing } from '#libs/kernel';
import type { Money } from '#libs/money';

export const PAYMENT_STATUSES = ['pending', 'succeeded', 'failed', 'expired', 'cancelled'] as const;
export const REFUND_STATUSES = [
  'requested',
  'processing',
  'requires_action',
  'succeeded',
  'failed',
] as const;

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
  /** When the channel is next asked. Absent once it has had its say. */
  dueAt?: string;
  settlementAmount?: number;
  /** Why the merchant has to see to it. */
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
  /** A live order that is unpaid, and that the gateway still asks about. */
  isOpenAtChannel: boolean;
  channelTransactionId?: string;
  unexpectedMoney: FieldsOf<'UnexpectedMoneyReported'>[];
  failure?: { code: string; message: string };
  /** Oldest first. */
  refunds: Refund[];
  webhookCount: number;
  updatedAt: string;
}

export function evolve(payment: Payment | undefined, event: PaymentEvent): Payment {
  if (event.type === 'PaymentCreated') {
    const { type, ...terms } = event;
    const start = { late: false, refunds: [], webhookCount: 0, updatedAt: event.createdAt };
    const atChannel = { isOpenAtChannel: Boolean(terms.channelAccountId), unexpectedMoney: [] };
    return { ...terms, ...start, ...atChannel, status: 'pending' };
  }
  const before = existing(payment);
  switch (event.type) {
    case 'PaymentSucceeded': {
      const { late, succeededAt, channelTransactionId } = event;
      const paid = {
        late,
        succeededAt,
        channelTransactionId,
        isOpenAtChannel: false,
        failure: undefined,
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

export function refundOf({ refunds }: Payment, id: string): Refund | undefined {
  return refunds.find((refund) => refund.id === id);
}
