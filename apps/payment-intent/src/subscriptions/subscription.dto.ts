import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import type { JsonObject } from '#libs/kernel';
import {
  BooleanField,
  ChoiceField,
  DateTimeField,
  MetadataField,
  MetadataProperty,
  ObjectField,
  ObjectView,
  PageQuery,
  presentTimestamps,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { ListedPriceRequest } from '../payments/payment-requests.dto.js';
import { Amount, Payer, PaymentView, presentPayer } from '../payments/payment.dto.js';
import { type Subscription, SUBSCRIPTION_STATUSES } from './subscription.state.js';

export class CreateSubscriptionRequest extends ListedPriceRequest {
  @TextField({ description: 'One of your active services.', max: 64 })
  service_id!: string;

  @TextField({
    description: 'One of its plans. Required unless `price_id` is given.',
    max: 64,
    optional: true,
  })
  plan_id?: string;

  @ChoiceField({ description: "One of the service's accepted channels.", of: CHANNELS })
  channel!: string;

  @ObjectField({ description: 'Who pays.', of: Payer, optional: true })
  payer?: Payer;

  @BooleanField({ description: "False leaves out the plan's trial.", optional: true })
  trial?: boolean;

  @MetadataField()
  metadata?: JsonObject;
}

export class ChangeChannelRequest {
  @ChoiceField({ description: "One of the service's accepted channels.", of: CHANNELS })
  channel!: string;
}

export class BillRequest {
  @DateTimeField({
    description: 'The `current_period_end` that you saw. If it has moved, no payment is made.',
    optional: true,
  })
  expected_period_end?: number;
}

export class CancelSubscriptionRequest {
  @BooleanField({ description: 'False ends it at once, with no refund.', default: true })
  cancel_at_period_end = true;
}

export class ListSubscriptionsQuery extends PageQuery {
  @ChoiceField({
    description: 'Only those in this state.',
    of: SUBSCRIPTION_STATUSES,
    optional: true,
  })
  status?: string;

  @TextField({ description: 'Only those to this service.', max: 64, optional: true })
  service_id?: string;
}

export class SubscriptionView extends ObjectView {
  @ApiProperty()
  service_id!: string;

  @ApiProperty()
  plan_id!: string;

  @ApiProperty({ description: 'As it was when the subscription began.' })
  plan_name!: string;

  @ApiProperty({ enum: SUBSCRIPTION_STATUSES })
  status!: string;

  @ApiProperty({ type: Amount })
  amount!: Amount;

  @ApiProperty()
  interval!: string;

  @ApiProperty({ enum: CHANNELS })
  channel!: string;

  @ApiPropertyOptional({ type: Payer })
  payer?: Payer;

  @TimeProperty('When its buyer was erased.', false)
  buyer_erased_at?: string;

  @TimeProperty('Set if it began with a trial. It stays after the trial.', false)
  trial_end?: string;

  @TimeProperty(
    'Of the last period that was paid for. After an early payment it is to come.',
    false,
  )
  current_period_start?: string;

  @TimeProperty(undefined, false)
  current_period_end?: string;

  @TimeProperty('Absent unless it is going to renew.', false)
  next_billing_date?: string;

  @TimeProperty('While it is past due: when it expires unpaid.', false)
  grace_ends_at?: string;

  @ApiProperty()
  cancel_at_period_end!: boolean;

  @TimeProperty('When the cancellation was asked for.', false)
  cancelled_at?: string;

  @TimeProperty(undefined, false)
  ended_at?: string;

  @ApiPropertyOptional({
    type: String,
    description: 'The subscription that its buyer had already, and that its payment extended.',
  })
  merged_into?: string;

  @ApiProperty()
  latest_payment_id!: string;

  @ApiPropertyOptional({
    type: PaymentView,
    description: 'Not in lists. Of the webhooks, `past_due` and `renewal_coming` always have it.',
  })
  latest_payment?: PaymentView;

  @ApiPropertyOptional({ type: PaymentView, description: 'In the reply to creating it.' })
  first_payment?: PaymentView;

  @MetadataProperty()
  metadata!: JsonObject;
}

/** What the subscriber is shown too. */
export const SHARED_FIELDS = [
  'id',
  'plan_id',
  'plan_name',
  'status',
  'amount',
  'interval',
  'channel',
  'trial_end',
  'current_period_start',
  'current_period_end',
  'grace_ends_at',
  'cancel_at_period_end',
  'ended_at',
] as const;

export function presentShared(
  subscription: Subscription,
): Pick<SubscriptionView, (typeof SHARED_FIELDS)[number]> {
  const { status, period, cancelledAt } = subscription;
  return {
    id: subscription.subscriptionId,
    plan_id: subscription.planId,
    plan_name: subscription.planName,
    status,
    amount: { value: subscription.amount, currency: subscription.currency },
    interval: subscription.interval,
    channel: subscription.channel,
    trial_end: subscription.trial?.endsAt,
    current_period_start: period?.startsAt,
    current_period_end: period?.endsAt,
    grace_ends_at: subscription.graceEndsAt,
    cancel_at_period_end: status === 'active' && cancelledAt !== undefined,
    ended_at: subscription.endedAt,
  };
}

/** Takes a subscription that its buyer's key has revealed. */
export function presentSubscription(
  subscription: Subscription,
  payments: Pick<SubscriptionView, 'first_payment' | 'latest_payment'> = {},
): SubscriptionView {
  const { status, period, cancelledAt } = subscription;
  return {
    ...presentShared(subscription),
    service_id: subscription.serviceId,
    payer: presentPayer(subscription.payer),
    buyer_erased_at: subscription.erasedAt,
    next_billing_date: status === 'active' && !cancelledAt ? period?.endsAt : undefined,
    cancelled_at: cancelledAt,
    merged_into: subscription.mergedInto,
    latest_payment_id: subscription.latestPaymentId,
    ...payments,
    metadata: subscription.metadata ?? {},
    ...presentTimestamps(subscription),
  };
}
