import { promisedDeliveryId } from '#libs/contracts';
import { amountOf, listed, type Rules, trade } from './rule.js';

/** What is done to a sale, and to the money that it brought. */
export const SALES_RULES = {
  PaymentCreated: trade('payment.created', amountOf),
  PaymentChannelChosen: trade('payment.channel_chosen', ({ channel }) => ({
    details: { channel },
  })),
  PaymentCancelled: trade('payment.cancelled'),
  // A live payment's outcome is the channel's doing, whoever's request learnt of it.
  PaymentSucceeded: trade(
    'payment.paid_in_sandbox',
    ({ livemode, isFree }) => livemode === false && !isFree && {},
  ),
  PaymentFailed: trade(
    'payment.declined_in_sandbox',
    ({ code }) => code === 'payment_declined' && {},
  ),
  RefundRequested: listed('payment.refund_requested', ({ refundId }) => ({
    details: { refund_id: refundId },
  })),
  RefundSucceeded: listed(
    'payment.refund_recorded',
    ({ refundId, manualReference }) =>
      manualReference !== undefined && { details: { refund_id: refundId } },
  ),
  SandboxOutageScheduled: listed('sandbox_outage.scheduled'),

  // Any request may be the first to make a delivery that a payment or a reissue has promised.
  DeliveryCreated: trade(
    'delivery.created',
    ({ deliveryId, paymentIntentId, block, reissue, editionId }) =>
      !reissue && !editionId && deliveryId !== promisedDeliveryId(paymentIntentId, block) && {},
  ),
  DeliveryConfirmed: trade('delivery.confirmed'),
  DeliveryReissued: listed('delivery.reissued'),
  DeliveryRevoked: listed('delivery.revoked', ({ refundId }) => refundId === undefined && {}),
  ItemRetryRequested: listed('delivery.retried'),
  ConfirmationReported: trade('payment.delivery_reported'),

  LicenseUpdated: listed('license.updated'),
  LicenseRevoked: listed('license.revoked'),
  LicenseReinstated: listed('license.reinstated'),
  LicenseDeactivated: listed('license.seat_freed'),

  SubscriptionCreated: trade('subscription.created', amountOf),
  SubscriptionBilledEarly: trade('subscription.billed'),
  SubscriptionCancelled: listed('subscription.cancelled'),
  SubscriptionResumed: listed('subscription.resumed'),
  SubscriptionChannelChanged: listed('subscription.channel_changed', ({ channel }) => ({
    details: { channel },
  })),
  SubscriptionClockAdvanced: trade('subscription.advanced_in_sandbox'),

  ErasureRequested: listed('erasure.requested', ({ payments }) => ({
    details: { count: payments },
  })),

  WithdrawalRequested: listed('withdrawal.requested', amountOf),
  WithdrawalPaid: listed('withdrawal.paid'),
  WithdrawalCancelled: listed('withdrawal.cancelled'),
  BillFetchRequested: listed('bill.fetch_requested'),
  BillImported: listed('bill.imported'),
  BillMatchRequested: listed(
    'bill.match_requested',
    ({ otherDate }) => otherDate === undefined && {},
  ),
} satisfies Partial<Rules>;
