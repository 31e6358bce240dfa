import type { RefundState } from '#libs/channels';
import {
  amountRefunded,
  evolvePayment,
  type FieldsOf,
  fundsHolderOf,
  isFreeCopy,
  type Payment,
  type PaymentEvent,
  type Refund,
  refundOf,
} from '#libs/contracts';
import { DAY_MS, existing, HOUR_MS, Refusal, SECOND_MS, timestamp } from '#libs/kernel';
import { describeMoney, type Money } from '#libs/money';
import { amountRefundable, chargedShare, settledShare } from './refund-amounts.js';

const MAX_REFUNDS = 99;
const FIRST_BACKOFF_MS = 15 * SECOND_MS;
const FOLLOW_FOR_MS = 7 * DAY_MS;

export type RefundAnswer = RefundState | { status: 'unknown'; message: string };

interface RequestRefund {
  /** All that is left, if absent. */
  amount?: Money;
  reason?: string;
  deliveryIds: string[];
  keepSubscription?: boolean;
}

/** A refund's id names its payment, so reading one needs no read model. */
export function paymentIdOf(refundId: string): string {
  return `pi_${/^re_(\w{26})\d\d$/.exec(refundId)?.[1] ?? ''}`;
}

export function requestRefund(
  payment: Payment,
  command: RequestRefund,
  now: number,
): PaymentEvent[] {
  const { paymentIntentId, status, currency, refunds } = payment;
  if (status !== 'succeeded') {
    const message = `payment_intent_id must name a payment that has succeeded; this one is ${status}.`;
    throw new Refusal('invalid_payment_intent', message, {
      payment_intent_id: paymentIntentId,
      current_status: status,
    });
  }
  if (command.amount && command.amount.currency !== currency) {
    const message = `amount.currency must be the payment's, ${currency}.`;
    throw new Refusal('invalid_request', message, { field: 'amount.currency' });
  }
  const left = amountRefundable(payment);
  const amount = command.amount?.value ?? left;
  const takesBack = isFreeCopy(payment) && refunds.length === 0;
  if (amount > left || (left === 0 && !takesBack)) {
    const message = `Only ${describeMoney({ value: left, currency })} of this payment is left to refund.`;
    throw new Refusal('refund_exceeds_payment', message, { refundable: { value: left, currency } });
  }
  if (refunds.length === MAX_REFUNDS) {
    throw new Refusal('limit_reached', `A payment can have ${MAX_REFUNDS} refunds.`);
  }
  const refundId = `re_${paymentIntentId.slice('pi_'.length)}${String(refunds.length + 1).padStart(2, '0')}`;
  const { reason, deliveryIds, keepSubscription } = command;
  const terms = {
    amount,
    chargedAmount: chargedShare(payment, amount),
    reason,
    deliveryIds,
    endsSubscription: payment.subscriptionId === undefined ? undefined : !keepSubscription,
  };
  const requested: PaymentEvent = {
    type: 'RefundRequested',
    refundId,
    ...terms,
    requestedAt: timestamp(now),
  };
  if (!takesBack) return [requested];
  // No channel has a part in it, so it succeeds at once.
  const refund = existing(refundOf(evolvePayment(payment, requested), refundId));
  return [requested, complete(payment, refund, {}, now)];
}

export function isOpen({ status }: Refund): boolean {
  return status !== 'succeeded' && status !== 'failed';
}

function complete(
  payment: Payment,
  refund: Refund,
  how: Pick<FieldsOf<'RefundSucceeded'>, 'channelRefundedAt' | 'manualReference'>,
  now: number,
): PaymentEvent {
  const { id: refundId, amount, chargedAmount, deliveryIds } = refund;
  const outcome = {
    amount,
    chargedAmount,
    settlementAmount: settledShare(payment, refund),
    full: amountRefunded(payment) + amount === payment.amount,
    deliveryIds,
    fundsHeldBy: fundsHolderOf(payment),
  };
  return { type: 'RefundSucceeded', refundId, ...outcome, ...how, succeededAt: timestamp(now) };
}

function failed({ id }: Refund, code: string, message: string, now: number): PaymentEvent {
  return { type: 'RefundFailed', refundId: id, code, message, failedAt: timestamp(now) };
}

function leftToMerchant({ id, status }: Refund, message: string, now: number): PaymentEvent[] {
  if (status === 'requires_action') return [];
  return [{ type: 'RefundLeftToMerchant', refundId: id, message, leftAt: timestamp(now) }];
}

/** An append of a refusal that timed out may still commit, after a second try has made the refund. */
function succeededAfterRefusal(payment: Payment, refund: Refund, answer: RefundAnswer): boolean {
  // A later refund may have been given its amount.
  const isLast = payment.refunds.at(-1) === refund;
  return answer.status === 'succeeded' && refund.failure?.code === 'channel_refused' && isLast;
}

export function observeRefund(
  payment: Payment,
  refundId: string,
  answer: RefundAnswer,
  retryMs: number[],
  now: number,
): PaymentEvent[] {
  const refund = existing(refundOf(payment, refundId));
  if (!isOpen(refund) && !succeededAfterRefusal(payment, refund, answer)) return [];
  switch (answer.status) {
    case 'succeeded': {
      const channelRefundedAt =
        answer.refundedAt === undefined ? undefined : timestamp(answer.refundedAt);
      return [complete(payment, refund, { channelRefundedAt }, now)];
    }
    case 'failed':
      return [failed(refund, 'channel_refused', answer.message, now)];
    case 'manual':
      return leftToMerchant(refund, answer.message, now);
    case 'pending':
    case 'unknown':
      return postpone(payment, refund, answer, retryMs, now);
  }
}

/** A live refund with no answer may have been paid, so it never fails and frees its amount by itself. */
function postpone(
  { livemode, channel }: Payment,
  refund: Refund,
  answer: Extract<RefundAnswer, { status: 'pending' | 'unknown' }>,
  retryMs: number[],
  now: number,
): PaymentEvent[] {
  const { id: refundId, dueAt, postponements, createdAt } = refund;
  if (!dueAt || now < Date.parse(dueAt)) return [];
  if (!livemode && postponements >= retryMs.length) {
    const message = `The channel ${channel} did not answer. No money moved; request the refund again.`;
    return [failed(refund, 'channel_unavailable', message, now)];
  }
  if (now - Date.parse(createdAt) >= FOLLOW_FOR_MS) {
    const cause = answer.status === 'unknown' ? ` ${answer.message}` : '';
    return leftToMerchant(
      refund,
      `The channel has given no outcome in 7 days; look it up there.${cause}`,
      now,
    );
  }
  const backoffMs = Math.min(HOUR_MS, FIRST_BACKOFF_MS * 2 ** (postponements - retryMs.length));
  const asked = answer.status === 'pending' ? (answer.askAgainInMs ?? 0) : 0;
  const waitMs = Math.max(asked, retryMs[postponements] ?? backoffMs);
  return [{ type: 'RefundPostponed', refundId, retryAt: new Date(now + waitMs).toISOString() }];
}

/** The merchant says how a refund ended that the channel left to them. */
export function recordManualRefund(
  payment: Payment,
  refundId: string,
  { status, reference }: { status: string; reference: string },
  now: number,
): PaymentEvent[] {
  const refund = existing(refundOf(payment, refundId));
  if (refund.status === status && refund.actionNeeded !== undefined) return [];
  if (refund.status !== 'requires_action') {
    const message = `Only a refund that requires action can be recorded, and this one is ${refund.status}.`;
    throw new Refusal('invalid_state', message, { current_status: refund.status });
  }
  return status === 'succeeded'
    ? [complete(payment, refund, { manualReference: reference }, now)]
    : [failed(refund, 'not_made', reference, now)];
}
