import { CHANNEL_ACCOUNTS_FOLD } from '#libs/contracts';
import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { COUPON_CODE_FOLD } from './coupons/coupon-codes.js';
import { COUPONS } from './coupons/coupons.projection.js';
import { ERASURES } from './erasures/erasures.projection.js';
import { PaymentIntentModule } from './payment-intent.module.js';
import { PAYMENTS } from './payments/payments.projection.js';
import { LOOKUPS } from './purchases/lookups.projection.js';
import { SUBSCRIBER_FOLD } from './subscriptions/subscriber.state.js';
import { SUBSCRIPTIONS } from './subscriptions/subscriptions.projection.js';

export const PAYMENT_INTENT: ServiceDefinition = {
  module: PaymentIntentModule,
  projections: [PAYMENTS, SUBSCRIPTIONS, LOOKUPS, ERASURES, COUPONS],
  folds: [CHANNEL_ACCOUNTS_FOLD, SUBSCRIBER_FOLD, COUPON_CODE_FOLD],
};
