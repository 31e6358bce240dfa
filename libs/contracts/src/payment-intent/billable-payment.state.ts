import { existing, inSeconds, type Scope, scopeOf } from '#libs/kernel';
import { foldOf } from '../fold.js';
import { isFree, type PaymentEvent } from './payment.state.js';

/** A payment or one of its refunds, as a bill should show it. */
export interface BillableEntry {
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

/** What bills are matched against. It is a part of the `ledger` read model's document. */
export interface BillablePayment extends Scope {
  channel: string;
  accountId?: string;
  /** The payment, and then its refunds. */
  entries: BillableEntry[];
}

export const BILLABLE_PAYMENT_FOLD = foldOf('payment', evolve);

function evolve(before: BillablePayment | undefined, event: PaymentEvent): BillablePayment {
  if (event.type === 'PaymentCreated') {
    const { paymentIntentId, channel, channelAccountId: accountId } = event;
    const { amount, currency } = event.charged ?? event;
    const entries = [{ paymentIntentId, status: 'pending', amount, currency }];
    return { ...scopeOf(event), channel, accountId, entries };
  }
  const payment = existing(before);
  const change = (fields: Partial<BillableEntry>, refundId?: string): BillablePayment => ({
    ...payment,
    entries: payment.entries.map((one) =>
      one.refundId === refundId ? { ...one, ...fields } : one,
    ),
  });
  const succeeded = (at: string): Partial<BillableEntry> => ({
    status: 'succeeded',
    settledAt: inSeconds(at),
  });
  switch (event.type) {
    case 'PaymentChannelChosen': {
      const { channel, channelAccountId: accountId, charged } = event;
      const charge = charged ? { amount: charged.amount, currency: charged.currency } : {};
      return { ...change(charge), channel, accountId };
    }
    case 'PaymentSucceeded': {
      if (payment.entries.every(isFree)) return change({ status: 'succeeded' });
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
      if (isFree(event)) return payment;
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
    case 'PaymentQrRenewed':
    case 'UnexpectedMoneyReported':
    case 'ChannelOrderEnded':
    case 'RefundPostponed':
    case 'RefundLeftToMerchant':
    case 'PayerErased':
    case 'MailRequested':
    case 'WebhookRaised':
      return payment;
  }
}
