import {
  type EventIn,
  type FieldsOf,
  foldOf,
  type Payment,
  type PaymentEvent,
} from '#libs/contracts';
import { existing, timestamp } from '#libs/kernel';
import { cancel } from '../subscriptions/subscription.decider.js';
import type { Subscription, SubscriptionEvent } from '../subscriptions/subscription.state.js';

export type ErasureEvent = EventIn<'erasure'>;

export interface Erasure extends FieldsOf<'ErasureRequested'> {
  completedAt?: string;
  /** It concerns the whole account. */
  serviceId: '';
  webhookCount: number;
}

export const ERASURE_FOLD = foldOf('erasure', evolve);

function evolve(erasure: Erasure | undefined, event: ErasureEvent): Erasure {
  switch (event.type) {
    case 'ErasureRequested': {
      const { type, ...request } = event;
      return { ...request, serviceId: '', webhookCount: 0 };
    }
    case 'ErasureCompleted':
      return { ...existing(erasure), completedAt: event.completedAt };
    case 'WebhookRaised':
      return { ...existing(erasure), webhookCount: event.sequence };
  }
}

export function complete({ completedAt }: Erasure, now: number): ErasureEvent[] {
  return completedAt ? [] : [{ type: 'ErasureCompleted', completedAt: timestamp(now) }];
}

export function erasePayer(payment: Payment, deliveryIds: string[], now: number): PaymentEvent[] {
  return payment.erasedAt ? [] : [{ type: 'PayerErased', deliveryIds, erasedAt: timestamp(now) }];
}

/** Nobody could be told of the next bill, so the subscription ends with the period that is paid for. */
export function eraseSubscriber(subscription: Subscription, now: number): SubscriptionEvent[] {
  if (subscription.erasedAt) return [];
  return [
    { type: 'SubscriberErased', erasedAt: timestamp(now) },
    ...cancel(subscription, true, now),
  ];
}
