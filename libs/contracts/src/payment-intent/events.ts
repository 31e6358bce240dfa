import * as buyer from '../generated/itpay/events/v1/buyer_pb.js';
import * as channel from '../generated/itpay/events/v1/channel_pb.js';
import * as coupon from '../generated/itpay/events/v1/coupon_pb.js';
import * as mail from '../generated/itpay/events/v1/mail_pb.js';
import * as payment from '../generated/itpay/events/v1/payment_pb.js';
import * as platform from '../generated/itpay/events/v1/platform_pb.js';
import * as stock from '../generated/itpay/events/v1/stock_pb.js';
import * as subscription from '../generated/itpay/events/v1/subscription_pb.js';

export const PAYMENT_INTENT_CATEGORIES = {
  payment: [
    payment.PaymentCreatedSchema,
    payment.PaymentChannelChosenSchema,
    payment.PaymentSucceededSchema,
    payment.PaymentFailedSchema,
    payment.PaymentExpiredSchema,
    payment.PaymentCancelledSchema,
    payment.PaymentQrRenewedSchema,
    payment.UnexpectedMoneyReportedSchema,
    payment.ChannelOrderEndedSchema,
    payment.RefundLeftToMerchantSchema,
    payment.RefundRequestedSchema,
    payment.RefundPostponedSchema,
    payment.RefundSucceededSchema,
    payment.RefundFailedSchema,
    payment.PayerErasedSchema,
    mail.MailRequestedSchema,
    platform.WebhookRaisedSchema,
  ],
  channels: [
    channel.ChannelAccountSavedSchema,
    channel.ChannelAccountRemovedSchema,
    channel.ChannelAccountVerifiedSchema,
    channel.ChannelAccountRefusedSchema,
  ],
  channelhealth: [channel.ChannelErrorsSeenSchema, channel.ChannelRecoveredSchema],
  outage: [payment.SandboxOutageScheduledSchema],
  subscription: [
    subscription.SubscriptionCreatedSchema,
    subscription.SubscriptionBilledSchema,
    subscription.SubscriptionPaidSchema,
    subscription.SubscriptionPaymentLostSchema,
    subscription.SubscriptionCancelledSchema,
    subscription.SubscriptionEndedSchema,
    subscription.SubscriptionClockAdvancedSchema,
    subscription.SubscriptionBilledEarlySchema,
    subscription.SubscriptionShortenedSchema,
    subscription.SubscriptionBillWithdrawnSchema,
    subscription.SubscriptionResumedSchema,
    subscription.SubscriptionChannelChangedSchema,
    subscription.SubscriptionRemindedSchema,
    subscription.SubscriptionMergedSchema,
    subscription.SubscriberErasedSchema,
    mail.MailRequestedSchema,
    platform.WebhookRaisedSchema,
  ],
  lookup: [buyer.LookupRequestedSchema, buyer.LookupCompletedSchema, mail.MailRequestedSchema],
  erasure: [
    buyer.ErasureRequestedSchema,
    buyer.ErasureCompletedSchema,
    platform.WebhookRaisedSchema,
  ],
  subscriber: [subscription.SubscriberEnrolledSchema, subscription.TrialGrantedSchema],
  coupon: [
    coupon.CouponCreatedSchema,
    coupon.CouponUpdatedSchema,
    coupon.CouponEndedSchema,
    coupon.CouponRedeemedSchema,
    stock.StockHeldSchema,
    stock.StockHoldsEndedSchema,
    platform.WebhookRaisedSchema,
  ],
  couponcode: [coupon.CouponCodeClaimedSchema],
  stockhold: [stock.StockHeldSchema, stock.StockHoldsEndedSchema],
};

export const PAYMENT_WEBHOOK_TYPES = [
  'payment_intent.succeeded',
  'payment_intent.failed',
  'payment_intent.expired',
  'payment_intent.cancelled',
  'payment_intent.unexpected_money',
  'refund.requested',
  'refund.requires_action',
  'refund.succeeded',
  'refund.failed',
] as const;

export const SUBSCRIPTION_WEBHOOK_TYPES = [
  'subscription.activated',
  'subscription.past_due',
  'subscription.renewed',
  'subscription.cancelled',
  'subscription.ended',
  'subscription.resumed',
  'subscription.updated',
  'subscription.renewal_coming',
  'subscription.merged',
] as const;

export const COUPON_WEBHOOK_TYPES = [
  'coupon.created',
  'coupon.updated',
  'coupon.used_up',
  'coupon.ended',
] as const;

export const BUYER_WEBHOOK_TYPES = ['buyer.erased'] as const;
