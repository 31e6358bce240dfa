import type { WebhookMap } from '../webhook-types.js';

export const PAYMENT_WEBHOOKS: WebhookMap<'payment'> = {
  PaymentCreated: null,
  PaymentChannelChosen: null,
  PaymentSucceeded: 'payment_intent.succeeded',
  PaymentFailed: 'payment_intent.failed',
  PaymentExpired: 'payment_intent.expired',
  PaymentCancelled: 'payment_intent.cancelled',
  PaymentQrRenewed: null,
  UnexpectedMoneyReported: 'payment_intent.unexpected_money',
  ChannelOrderEnded: null,
  RefundRequested: 'refund.requested',
  RefundPostponed: null,
  RefundLeftToMerchant: 'refund.requires_action',
  RefundSucceeded: 'refund.succeeded',
  RefundFailed: 'refund.failed',
  PayerErased: null,
  MailRequested: null,
  WebhookRaised: null,
};

export const SUBSCRIPTION_WEBHOOKS: WebhookMap<'subscription'> = {
  SubscriptionCreated: null,
  SubscriptionBilled: 'subscription.past_due',
  // The first payment raises `subscription.activated` instead.
  SubscriptionPaid: 'subscription.renewed',
  SubscriptionPaymentLost: null,
  SubscriptionCancelled: 'subscription.cancelled',
  SubscriptionEnded: 'subscription.ended',
  SubscriptionClockAdvanced: null,
  SubscriptionBilledEarly: null,
  SubscriptionBillWithdrawn: 'subscription.updated',
  SubscriptionShortened: 'subscription.updated',
  SubscriptionResumed: 'subscription.resumed',
  SubscriptionChannelChanged: 'subscription.updated',
  SubscriptionReminded: 'subscription.renewal_coming',
  SubscriptionMerged: 'subscription.merged',
  SubscriberErased: null,
  MailRequested: null,
  WebhookRaised: null,
};

export const ERASURE_WEBHOOKS: WebhookMap<'erasure'> = {
  ErasureRequested: null,
  ErasureCompleted: 'buyer.erased',
  WebhookRaised: null,
};

export const COUPON_WEBHOOKS: WebhookMap<'coupon'> = {
  CouponCreated: 'coupon.created',
  CouponUpdated: 'coupon.updated',
  CouponEnded: 'coupon.ended',
  // The one that reaches the limit raises `coupon.used_up`.
  CouponRedeemed: null,
  StockHeld: null,
  StockHoldsEnded: null,
  WebhookRaised: null,
};
