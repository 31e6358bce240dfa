import { existing, type Scope, scopeKey, scopeOf, timestamp } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { partOf, type PaymentEvent } from '../../ledger/rows.js';

/** A payment or one of its refunds, as a bill should show it. */
export interface Entry {
  paymentIntentId: string;
  refundId?: string;
  status: string;
  /** As the channel charged it: minor units, and positive for a refund too. */
  amount: number;
  currency: string;
  transactionId?: string;
  /** When it succeeded, by the channel's clock if the channel said. */
  settledAt?: string;
  /** Of a refund. */
  requestedAt?: string;
  /** It went outside the channel. */
  isManual?: boolean;
}

export type SettledEntry = Entry & { settledAt: string };

export interface Billable extends Scope {
  channel: string;
  accountId?: string;
  /** The payment, and then its refunds. */
  entries: Entry[];
}

/** Unlike the ledger, it goes by the channel's times, and has what did not succeed. */
export const BILLABLE: Projection<Billable, PaymentEvent> = {
  name: 'billable',
  fold: { category: 'payment', evolve },
  indexes: (payment) =>
    payment.entries.filter(isExpected).map((entry) => ({
      index: channelIndex(payment),
      part: partOf(entry),
      score: Date.parse(entry.settledAt),
    })),
};

export function channelIndex(owner: Scope & { channel: string }): string {
  return `${scopeKey(owner)}:${owner.channel}`;
}

function isExpected(entry: Entry): entry is SettledEntry {
  return entry.settledAt !== undefined && !entry.isManual;
}

function evolve(before: Billable | undefined, event: PaymentEvent): Billable {
  if (event.type === 'PaymentCreated') {
    const { paymentIntentId, channel, channelAccountId: accountId } = event;
    const { amount, currency } = event.charged ?? event;
    const entries = [{ paymentIntentId, status: 'pending', amount, currency }];
    return { ...scopeOf(event), channel, accountId, entries };
  }
  const payment = existing(before);
  const change = (fields: Partial<Entry>, refundId?: string): Billable => ({
    ...payment,
    entries: payment.entries.map((one) =>
      one.refundId === refundId ? { ...one, ...fields } : one,
    ),
  });
  const succeeded = (at: string): Partial<Entry> => ({
    status: 'succeeded',
    settledAt: timestamp(Date.parse(at)),
  });
  switch (event.type) {
    case 'PaymentSucceeded': {
      const { channelPaidAt, succeededAt, channelTransactionId: transactionId } = event;
      return change({ ...succeeded(channelPaidAt ?? succeededAt), transactionId });
    }
    case 'PaymentFailed':
      return change({ status: 'failed' });
    case 'PaymentExpired':
      return change({ status: 'expired' });
    case 'PaymentCancelled':
      return change({ status: 'cancelled' });
    case 'RefundRequested': {
      const { paymentIntentId, currency } = existing(payment.entries[0]);
      const { refundId, requestedAt } = event;
      const amount = event.chargedAmount ?? event.amount;
      const refund = {
        paymentIntentId,
        refundId,
        status: 'pending',
        amount,
        currency,
        requestedAt,
      };
      return { ...payment, entries: [...payment.entries, refund] };
    }
    case 'RefundSucceeded': {
      const { channelRefundedAt, succeededAt, manualReference, refundId } = event;
      const isManual = manualReference !== undefined;
      return change({ ...succeeded(channelRefundedAt ?? succeededAt), isManual }, refundId);
    }
    case 'RefundFailed':
      return change({ status: 'failed' }, event.refundId);
    default:
      return payment;
  }
}
