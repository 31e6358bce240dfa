import { type EventIn, type FieldsOf, foldOf, NOTHING_PERSONAL } from '#libs/contracts';
import { existing } from '#libs/kernel';

export const SUBSCRIPTION_STATUSES = [
  'pending',
  'active',
  'past_due',
  'cancelled',
  'expired',
] as const;

export type SubscriptionEvent = EventIn<'subscription'>;

export interface Span {
  startsAt: string;
  endsAt: string;
}

/** Periods, the trial and `graceEndsAt` are on the subscription's own clock. */
export interface Subscription extends FieldsOf<'SubscriptionCreated'> {
  status: (typeof SUBSCRIPTION_STATUSES)[number];
  /** The last that is paid for. After an early payment it has not begun. */
  period?: Span & { anchorAt: string; number: number };
  trial?: Span;
  latestPaymentId: string;
  /** The payment whose outcome is awaited. */
  openPaymentId?: string;
  /** The open payment, if it was asked for before it is due. */
  earlyPaymentId?: string;
  /** The payments that have bought a period. */
  countedPaymentIds: string[];
  /** Those of them whose refund took a period off. */
  refundedPaymentIds?: string[];
  /** The end of the last period that had its reminder. */
  remindedOf?: string;
  bills: number;
  billsSincePaid: number;
  graceEndsAt?: string;
  cancelledAt?: string;
  cancelledBySubscriber?: boolean;
  endedAt?: string;
  mergedInto?: string;
  /** How far ahead the sandbox has moved its clock. */
  offsetMs: number;
  /** When its buyer was erased. */
  erasedAt?: string;
  webhookCount: number;
  updatedAt: string;
}

export const SUBSCRIPTION_FOLD = foldOf('subscription', evolve, { version: 1 });

export function evolve(
  subscription: Subscription | undefined,
  event: SubscriptionEvent,
): Subscription {
  if (event.type === 'SubscriptionCreated') {
    const { type, ...terms } = event;
    const payments = { latestPaymentId: event.firstPaymentId, openPaymentId: event.firstPaymentId };
    const counts = {
      countedPaymentIds: [],
      bills: 1,
      billsSincePaid: 1,
      offsetMs: 0,
      webhookCount: 0,
    };
    return { ...terms, ...payments, ...counts, status: 'pending', updatedAt: event.createdAt };
  }
  const before = existing(subscription);
  const stillOpen = (id: string): string | undefined =>
    before.openPaymentId === id ? undefined : before.openPaymentId;
  switch (event.type) {
    case 'SubscriptionBilled':
      return {
        ...before,
        status: 'past_due',
        latestPaymentId: event.paymentIntentId,
        openPaymentId: event.paymentIntentId,
        bills: before.bills + 1,
        billsSincePaid: before.billsSincePaid + 1,
        graceEndsAt: event.graceEndsAt,
        updatedAt: event.billedAt,
      };
    case 'SubscriptionBillWithdrawn':
      return {
        ...before,
        status: 'active',
        billsSincePaid: 0,
        graceEndsAt: undefined,
        updatedAt: event.withdrawnAt,
      };
    case 'SubscriptionPaid': {
      const { anchorAt, period: number, periodStartsAt: startsAt, periodEndsAt: endsAt } = event;
      return {
        ...before,
        status: 'active',
        period: { anchorAt, number, startsAt, endsAt },
        ...(number === 0 && { trial: { startsAt, endsAt } }),
        ...(before.earlyPaymentId && { earlyPaymentId: undefined }),
        ...(before.earlyPaymentId === event.paymentIntentId && {
          latestPaymentId: event.paymentIntentId,
        }),
        openPaymentId: stillOpen(event.paymentIntentId),
        countedPaymentIds: [...before.countedPaymentIds, event.paymentIntentId],
        billsSincePaid: 0,
        graceEndsAt: undefined,
        endedAt: undefined,
        updatedAt: event.paidAt,
      };
    }
    case 'SubscriptionPaymentLost':
      return { ...before, openPaymentId: stillOpen(event.paymentIntentId) };
    case 'SubscriptionCancelled':
      return {
        ...before,
        ...((event.bySubscriber ?? before.cancelledBySubscriber) && {
          cancelledBySubscriber: event.bySubscriber,
        }),
        cancelledAt: event.cancelledAt,
        updatedAt: event.cancelledAt,
      };
    case 'SubscriptionResumed':
      return {
        ...before,
        cancelledAt: undefined,
        cancelledBySubscriber: undefined,
        updatedAt: event.resumedAt,
      };
    case 'SubscriptionBilledEarly':
      return {
        ...before,
        openPaymentId: event.paymentIntentId,
        earlyPaymentId: event.paymentIntentId,
        bills: before.bills + 1,
      };
    case 'SubscriptionShortened': {
      const { period: number, periodStartsAt: startsAt, periodEndsAt: endsAt } = event;
      return {
        ...before,
        period: { ...existing(before.period), number, startsAt, endsAt },
        refundedPaymentIds: [...(before.refundedPaymentIds ?? []), event.paymentIntentId],
        updatedAt: event.shortenedAt,
      };
    }
    case 'SubscriptionChannelChanged':
      return { ...before, channel: event.channel, updatedAt: event.changedAt };
    case 'SubscriptionReminded':
      return { ...before, remindedOf: event.periodEndsAt };
    case 'SubscriptionMerged':
      return {
        ...before,
        status: 'cancelled',
        mergedInto: event.intoSubscriptionId,
        openPaymentId: undefined,
        endedAt: event.mergedAt,
        updatedAt: event.mergedAt,
      };
    case 'SubscriptionEnded': {
      const status = event.status === 'cancelled' ? 'cancelled' : 'expired';
      return {
        ...before,
        status,
        graceEndsAt: undefined,
        endedAt: event.endedAt,
        updatedAt: event.endedAt,
      };
    }
    case 'SubscriptionClockAdvanced':
      return { ...before, offsetMs: event.offsetMs, updatedAt: event.advancedAt };
    case 'SubscriberErased':
      return { ...before, ...NOTHING_PERSONAL, erasedAt: event.erasedAt };
    case 'MailRequested':
      return before;
    case 'WebhookRaised':
      return { ...before, webhookCount: event.sequence };
  }
}

export function isRunning({ status }: Subscription): boolean {
  return status === 'active' || status === 'past_due';
}
