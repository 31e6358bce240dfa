import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import { EMAIL_COLLECTIONS, type EmailCollection } from '#libs/contracts';
import { SellerView } from '#libs/domain/directory';
import { TextField, TimeProperty } from '#libs/runtime/http';
import { CheckoutRequest } from '../payments/payment-requests.dto.js';
import { Amount, ChargeView, PaymentView } from '../payments/payment.dto.js';
import { PortalView } from '../subscriptions/portal.dto.js';

const LINK_STATUSES = ['open', 'paused', 'sold_out'] as const;

export class BuyRequest extends CheckoutRequest {
  @TextField({
    description: 'Subscribes to this plan, in place of a one-time price.',
    max: 64,
    optional: true,
  })
  plan_id?: string;
}

export class OfferChargeView extends ChargeView {
  @ApiProperty({ enum: CHANNELS })
  channel!: string;
}

export class IncludedView {
  @ApiProperty({ enum: ['file', 'keys', 'license', 'other'] })
  type!: 'file' | 'keys' | 'license' | 'other';

  @ApiPropertyOptional({ type: String })
  name?: string;

  @ApiProperty({ type: 'integer', description: 'For one unit of the price.' })
  quantity!: number;

  @ApiPropertyOptional({ type: 'integer', description: 'Of a licence.' })
  max_activations?: number;

  @ApiPropertyOptional({ type: 'integer', description: 'Of a licence.' })
  valid_days?: number;
}

class ChannelChoiceView {
  @ApiProperty({ enum: CHANNELS })
  channel!: string;

  @ApiPropertyOptional({
    type: ChargeView,
    description: "At today's rate, if it takes another currency.",
  })
  charged?: ChargeView;
}

export class OfferView {
  @ApiProperty({ description: 'Send it with `expected_amount` to buy this offer.' })
  price_id!: string;

  @ApiPropertyOptional({ type: 'integer', description: 'Of a one-time price.' })
  price_index?: number;

  @ApiPropertyOptional({ type: String, description: 'Of a plan.' })
  plan_id?: string;

  @ApiPropertyOptional({
    type: String,
    description: 'Of a plan: `daily`, `weekly`, `monthly` or `yearly`.',
  })
  interval?: string;

  @ApiPropertyOptional({ type: 'integer', description: 'Of a plan whose trial this link gives.' })
  trial_days?: number;

  @ApiPropertyOptional({ type: String })
  label?: string;

  @ApiProperty({ type: [String] })
  features!: string[];

  @ApiProperty({ type: Amount })
  amount!: Amount;

  @ApiProperty({ enum: CHANNELS, isArray: true, description: 'The wallets that can pay it.' })
  channels!: string[];

  @ApiProperty({
    type: [OfferChargeView],
    description: "What each of them that takes another currency would charge, at today's rate.",
  })
  charges!: OfferChargeView[];

  @ApiProperty({ type: [IncludedView], description: 'What the gateway delivers for it.' })
  includes!: IncludedView[];

  @ApiProperty({ type: 'integer', description: 'The most units to offer. At 1, do not ask.' })
  max_quantity!: number;

  @ApiProperty()
  sold_out!: boolean;
}

export class PaymentLinkView {
  @ApiProperty()
  service_id!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty()
  merchant_name!: string;

  @ApiProperty({ type: SellerView })
  seller!: SellerView;

  @ApiProperty({
    enum: EMAIL_COLLECTIONS,
    description: 'Whether the page asks for `payer.email`. If `required`, a payment needs it.',
  })
  collect_email!: EmailCollection;

  @ApiProperty({
    description: 'False if the gateway has no mail server, so that no receipt will come.',
  })
  sends_mail!: boolean;

  @ApiProperty()
  name!: string;

  @ApiProperty()
  description!: string;

  @ApiProperty({ type: String, nullable: true })
  cover_url!: string | null;

  @ApiProperty({
    enum: LINK_STATUSES,
    description: 'An open link may still find its last units held by pending payments.',
  })
  status!: (typeof LINK_STATUSES)[number];

  @ApiPropertyOptional({
    enum: ['goods_unavailable', 'taken_down'],
    description: 'Unless the merchant paused it.',
  })
  pause_reason?: string;

  @ApiProperty({
    description: 'Whether the seller has made any coupon, so that the page asks for one.',
  })
  takes_coupons!: boolean;

  @ApiProperty({ type: [OfferView], description: 'None while it is paused.' })
  offers!: OfferView[];
}

export class CheckoutView {
  @ApiProperty({ type: PaymentView })
  payment!: PaymentView;

  @ApiProperty()
  merchant_name!: string;

  @ApiProperty({ type: SellerView })
  seller!: SellerView;

  @ApiProperty()
  service_id!: string;

  @ApiProperty()
  service_name!: string;

  @ApiPropertyOptional({
    type: String,
    description:
      "The payer's address with most of it hidden, since this page's link may be passed on.",
    example: 'b•••@example.com',
  })
  masked_email?: string;

  @ApiProperty({
    description: 'False if the gateway has no mail server, so that no receipt will come.',
  })
  sends_mail!: boolean;

  @ApiProperty({ description: 'The gateway makes a delivery by itself once this is paid.' })
  delivers!: boolean;

  @ApiProperty({ type: 'integer', description: 'How many such deliveries it makes.' })
  promised_deliveries!: number;

  @ApiPropertyOptional({
    type: [ChannelChoiceView],
    description: 'The wallets to choose from, while a pending payment has none.',
  })
  channels?: ChannelChoiceView[];

  @ApiPropertyOptional({
    type: String,
    description: 'Where to start again, if the same purchase can be made there.',
  })
  payment_link?: string;

  @ApiProperty({
    description:
      "The payment's subscription is active or past due, so starting again would make a second.",
  })
  subscription_goes_on!: boolean;

  @ApiPropertyOptional({
    type: PortalView,
    description: "The payment's subscription, as it is now.",
  })
  subscription?: PortalView;

  @ApiPropertyOptional({
    type: Boolean,
    description:
      "It extended a subscription that the payer's address had, which is not shown here.",
  })
  added_to_subscription?: boolean;

  @ApiProperty({ type: 'integer', description: "Until it expires, by the gateway's clock." })
  seconds_left!: number;

  @TimeProperty("The gateway's clock, since the payer's may be wrong.")
  current_time!: string;
}
