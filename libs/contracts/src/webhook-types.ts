import type { Category, EventIn } from './catalogue.js';

/** Every event that a merchant's endpoint can be sent. */
export const WEBHOOK_EVENT_TYPES = [
  'payment_intent.succeeded',
  'payment_intent.failed',
  'payment_intent.expired',
  'payment_intent.cancelled',
  'payment_intent.unexpected_money',
  'refund.requested',
  'refund.requires_action',
  'refund.succeeded',
  'refund.failed',
  'revocation.succeeded',
  'subscription.activated',
  'subscription.past_due',
  'subscription.renewed',
  'subscription.cancelled',
  'subscription.ended',
  'delivery.ready',
  'delivery.delivered',
  'delivery.shortfall',
  'delivery.confirmed',
  'delivery.expired',
  'delivery.revoked',
  'delivery.failed',
  'goods.damaged',
  'goods.repaired',
  'settlement.completed',
  'withdrawal.requested',
  'withdrawal.paid',
  'withdrawal.cancelled',
] as const;

export type WebhookType = (typeof WEBHOOK_EVENT_TYPES)[number];

/** The webhook that each event raises. An event that raises none is listed with null. */
export type WebhookMap<Of extends Category> = Record<EventIn<Of>['type'], WebhookType | null>;

/** The entries of `enabled_events` that take this type. */
export function filtersFor(type: string): string[] {
  return ['*', type.replace(/\..*/, '.*'), type];
}

/** Everything that `enabled_events` may hold. */
export const EVENT_FILTERS = [...new Set(WEBHOOK_EVENT_TYPES.flatMap(filtersFor))];

export function typesTakenBy(filters: string[]): string[] {
  return WEBHOOK_EVENT_TYPES.filter((type) => filtersFor(type).some((f) => filters.includes(f)));
}
