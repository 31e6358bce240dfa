import { CHANNELS } from '#libs/channels';
import { PAYMENT_STATUSES } from '#libs/contracts';
import type { JsonObject } from '#libs/kernel';
import {
  ChoiceField,
  CreateRequest,
  DateTimeField,
  IntegerField,
  MetadataField,
  ObjectField,
  PageQuery,
  PatternField,
  TextField,
} from '#libs/runtime/http';
import { Amount, DEFAULT_EXPIRY_SECONDS, Payer } from './payment.dto.js';
import { REFUNDED } from './payments.projection.js';

const SORTS = ['created:desc', 'created:asc', 'created_at:desc', 'created_at:asc'];

/** The base of every body that can start a payment from a listed price. */
export class ListedPriceRequest extends CreateRequest {
  @TextField({
    description: "The `id` of a listed price. A plan's is its `plan_id`.",
    max: 64,
    optional: true,
  })
  price_id?: string;

  @ObjectField({
    description: 'The price that the buyer was shown. If it is now another, no payment is made.',
    of: Amount,
    optional: true,
  })
  expected_amount?: Amount;
}

export class CreatePaymentRequest extends ListedPriceRequest {
  @TextField({ description: 'One of your active services.', max: 64 })
  service_id!: string;

  @ObjectField({
    description: 'What the payer pays. Required unless `price_id` is given.',
    of: Amount,
    optional: true,
  })
  amount?: Amount;

  @ChoiceField({ description: "One of the service's accepted channels.", of: CHANNELS })
  channel!: string;

  @TextField({ description: 'What is being bought.', max: 500, optional: true })
  description?: string;

  @ObjectField({ description: 'Who pays.', of: Payer, optional: true })
  payer?: Payer;

  @MetadataField()
  metadata?: JsonObject;

  @IntegerField({
    description: 'Seconds until it expires.',
    min: 1,
    max: 86_400,
    default: DEFAULT_EXPIRY_SECONDS,
  })
  expires_in: number = DEFAULT_EXPIRY_SECONDS;
}

export class CheckoutRequest extends ListedPriceRequest {
  @ChoiceField({
    description: 'By default the first that the service accepts.',
    of: CHANNELS,
    optional: true,
  })
  channel?: string;

  @IntegerField({
    description: 'Which of `pricing.one_time`, if there is no `price_id`.',
    min: 0,
    max: 99,
    default: 0,
  })
  price_index = 0;

  @ObjectField({ description: 'Who pays.', of: Payer, optional: true })
  payer?: Payer;

  @TextField({
    description:
      "The `client_secret` of the buyer's unpaid payment for this service. It is cancelled, and the stock that it holds passes to the new one.",
    max: 200,
    optional: true,
  })
  replaces?: string;
}

export class ListPaymentsQuery extends PageQuery {
  @TextField({
    description:
      "Only those that match this exactly: the id of the payment or of its delivery, refund or subscription, the wallet's order or transaction id, the payer's `email` in any case, one of the payer's ids, or a value in `metadata`.",
    max: 4096,
    optional: true,
  })
  q?: string;

  @ChoiceField({
    description: 'Only those in this state. `refunded` lists those with any money refunded.',
    of: [...PAYMENT_STATUSES, REFUNDED],
    optional: true,
  })
  status?: string;

  @PatternField({
    description: "Only this service's.",
    pattern: /^[0-9a-fA-F-]{36}$/,
    expected: "a service's id",
    lowerCase: true,
    optional: true,
  })
  service_id?: string;

  @PatternField({
    description: "Only this subscription's.",
    pattern: /^sub_[0-9A-Z]{26}$/,
    expected: "a subscription's id",
    optional: true,
  })
  subscription_id?: string;

  @ChoiceField({ description: 'Only those through this channel.', of: CHANNELS, optional: true })
  channel?: string;

  @DateTimeField({ description: 'Only those created then or later.', optional: true })
  created_after?: number;

  @DateTimeField({ description: 'Only those created earlier.', optional: true })
  created_before?: number;

  @ChoiceField({ description: 'The order.', of: SORTS, default: 'created:desc' })
  sort = 'created:desc';
}
