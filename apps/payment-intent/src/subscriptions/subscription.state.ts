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

/** `anchorAt`, `startsAt`, `endsAt` and `graceEndsAt` are on the subscription's own clock. */
export interface Subscription extends FieldsOf<'SubscriptionCreated'> {
  status: (typeof SUBSCRIPTION_STATUSES)[number];
  period?: { anchorAt: string; number: number; startsAt: string; endsAt: string };
  latestPaymentId: string;
  /** The payment whose outcome is awaited. */
  openPaymentId?: string;
  /** The payments that have bought a period. */
  countedPaymentIds: string[];
  bills: number;
  billsSincePaid: number;
  graceEndsAt?: string;
  cancelledAt?: string;
  endedAt?: string;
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
    case 'SubscriptionPaid': {
      const { anchorAt, period: number, periodStartsAt: startsAt, periodEndsAt: endsAt } = event;
      return {
        ...before,
        status: 'active',
        period: { anchorAt, number, startsAt, endsAt },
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
      return { ...before, cancelledAt: event.cancelledAt, updatedAt: event.cancelledAt };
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
