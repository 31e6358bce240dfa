import { CHANNELS } from '#libs/channels';
import { MAX_QUANTITY, NO_CHANNEL, PAYMENT_STATUSES } from '#libs/contracts';
import { PurchaseEncryption } from '#libs/domain/fulfillment';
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
  UrlField,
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
    description:
      'The listed price that the buyer was shown, for one unit and before any coupon. If it is now another, no payment is made.',
    of: Amount,
    optional: true,
  })
  expected_amount?: Amount;

  @IntegerField({
    description: "How many of a one-time price, up to the service's `max_quantity`; 1 if left out.",
    min: 1,
    max: MAX_QUANTITY,
    optional: true,
  })
  quantity?: number;

  @TextField({
    description: "One of the seller's coupon codes.",
    max: 100,
    optional: true,
    code: 'invalid_coupon',
  })
  coupon?: string;

  @UrlField({ description: 'Where the checkout page leads once it is paid.', optional: true })
  success_url?: string;

  @ObjectField({
    description: 'The files that the purchase delivers by itself are encrypted to this key.',
    of: PurchaseEncryption,
    code: 'invalid_encryption',
    optional: true,
  })
  encryption?: PurchaseEncryption;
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

  @ChoiceField({
    description:
      "One of the service's accepted channels. Left out, the payer chooses at `checkout_url`.",
    of: CHANNELS,
    optional: true,
  })
  channel?: string;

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

export class ChooseChannelRequest {
  @ChoiceField({ description: "One of the checkout's `channels`.", of: CHANNELS })
  channel!: string;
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

  @PatternField({
    description: 'Only those with this coupon.',
    pattern: /^cpn_[0-9A-Z]{26}$/,
    expected: "a coupon's id",
    optional: true,
  })
  coupon_id?: string;

  @ChoiceField({
    description: 'Only those through this channel.',
    of: [...CHANNELS, NO_CHANNEL],
    optional: true,
  })
  channel?: string;

  @DateTimeField({ description: 'Only those created then or later.', optional: true })
  created_after?: number;

  @DateTimeField({ description: 'Only those created earlier.', optional: true })
  created_before?: number;

  @ChoiceField({ description: 'The order.', of: SORTS, default: 'created:desc' })
  sort = 'created:desc';
}
