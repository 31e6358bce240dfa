import type { Category, EventIn } from './catalogue.js';
import { GOODS_WEBHOOK_TYPES } from './crypto-worker/events.js';
import {
  DELIVERY_WEBHOOK_TYPES,
  EDITION_WEBHOOK_TYPES,
  LICENSE_WEBHOOK_TYPES,
  KEY_POOL_WEBHOOK_TYPES,
  REVOCATION_WEBHOOK_TYPES,
} from './delivery/events.js';
import { MERCHANT_WEBHOOK_TYPES } from './gateway/events.js';
import { MEMBER_WEBHOOK_TYPES } from './gateway/members.js';
import { SERVICE_WEBHOOK_TYPES, SHOP_WEBHOOK_TYPES } from './manifest/events.js';
import {
  BUYER_WEBHOOK_TYPES,
  COUPON_WEBHOOK_TYPES,
  PAYMENT_WEBHOOK_TYPES,
  SUBSCRIPTION_WEBHOOK_TYPES,
} from './payment-intent/events.js';
import { RECONCILIATION_WEBHOOK_TYPES } from './reconciliation/events.js';

/** Every event that a merchant's endpoint can be sent. */
export const WEBHOOK_EVENT_TYPES = [
  ...PAYMENT_WEBHOOK_TYPES,
  ...REVOCATION_WEBHOOK_TYPES,
  ...SUBSCRIPTION_WEBHOOK_TYPES,
  ...BUYER_WEBHOOK_TYPES,
  ...COUPON_WEBHOOK_TYPES,
  ...DELIVERY_WEBHOOK_TYPES,
  ...EDITION_WEBHOOK_TYPES,
  ...LICENSE_WEBHOOK_TYPES,
  ...KEY_POOL_WEBHOOK_TYPES,
  ...GOODS_WEBHOOK_TYPES,
  ...SERVICE_WEBHOOK_TYPES,
  ...SHOP_WEBHOOK_TYPES,
  ...MEMBER_WEBHOOK_TYPES,
  ...RECONCILIATION_WEBHOOK_TYPES,
  ...MERCHANT_WEBHOOK_TYPES,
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
