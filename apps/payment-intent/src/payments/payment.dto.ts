import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import {
  type Charge,
  FUNDS_HOLDERS,
  NO_CHANNEL,
  type Payer as StoredPayer,
  PAYMENT_STATUSES,
} from '#libs/contracts';
import type { ErrorCode, JsonObject } from '#libs/kernel';
import {
  CurrencyField,
  EmailField,
  FailureView,
  LocaleField,
  MetadataProperty,
  MinorUnitsField,
  ObjectView,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';

export const DEFAULT_EXPIRY_SECONDS = 900;

export const CREATION_ERRORS: ErrorCode[] = [
  'merchant_suspended',
  'service_not_found',
  'service_not_active',
  'channel_not_configured',
  'channel_refused',
  'price_changed',
  'invalid_coupon',
  'invalid_encryption',
  'out_of_stock',
  'rate_unavailable',
  'channel_unavailable',
  'goods_unavailable',
  'taken_down',
];

/** Of the routes on which a buyer starts a payment. */
export const PURCHASE_ERRORS: ErrorCode[] = [
  'not_found',
  'rate_limit_exceeded',
  'limit_reached',
  'invalid_state',
  ...CREATION_ERRORS,
];

export class Amount {
  @MinorUnitsField()
  value!: number;

  @CurrencyField({ description: "The payer's currency.", example: 'CNY' })
  currency!: string;
}

export class PaymentAmountView {
  @ApiProperty({ type: 'integer', description: 'Minor units. It is 0 for a trial or a free copy.' })
  value!: number;

  @ApiProperty({ description: "The payer's currency." })
  currency!: string;
}

export class Payer {
  @TextField({ description: "The buyer's agent.", max: 255, optional: true })
  agent_id?: string;

  @TextField({ description: 'The person who pays.', max: 255, optional: true })
  human_id?: string;

  @EmailField({
    description: 'Gets the receipt, and is how the buyer finds their purchases again.',
    example: 'buyer@example.com',
    optional: true,
  })
  email?: string;

  @LocaleField({ description: "The language of the buyer's mail.", example: 'en', optional: true })
  locale?: string;
}

export class SettlementView {
  @ApiProperty({ type: 'integer', description: 'Minor units, rounded half up.' })
  value!: number;

  @ApiProperty()
  currency!: string;

  @ApiProperty({ description: 'Fixed when the payment is created.' })
  rate!: number;
}

export class ChargeView {
  @ApiProperty({ type: 'integer', description: 'Minor units.' })
  value!: number;

  @ApiProperty({ description: "The channel's currency." })
  currency!: string;

  @ApiProperty({ description: 'Fixed when the payment is created.' })
  rate!: number;
}

class DiscountView {
  @ApiProperty()
  coupon_id!: string;

  @ApiProperty()
  code!: string;

  @ApiProperty({ type: PaymentAmountView })
  amount!: PaymentAmountView;
}

class UnexpectedMoneyView {
  @ApiProperty({ enum: ['wrong_amount', 'paid_twice'] })
  reason!: string;

  @ApiProperty({ type: Amount })
  amount!: Amount;

  @ApiProperty()
  channel_transaction_id!: string;

  @TimeProperty()
  reported_at!: string;
}

export class PaymentView extends ObjectView {
  @ApiProperty()
  service_id!: string;

  @ApiProperty({ enum: PAYMENT_STATUSES })
  status!: string;

  @ApiProperty({ type: PaymentAmountView })
  amount!: PaymentAmountView;

  @ApiPropertyOptional({
    type: ChargeView,
    description: "What the wallet takes, if the channel does not take the amount's currency.",
  })
  charged?: ChargeView;

  @ApiPropertyOptional({ type: String, description: 'The listed price or plan that it is for.' })
  price_id?: string;

  @ApiProperty({ type: 'integer', description: 'How many of that price.' })
  quantity!: number;

  @ApiPropertyOptional({
    type: Amount,
    description: 'The amount before `discount`, if it has one.',
  })
  subtotal?: Amount;

  @ApiPropertyOptional({ type: DiscountView })
  discount?: DiscountView;

  @ApiPropertyOptional({
    type: String,
    description: 'Where the checkout page leads once it is paid.',
  })
  success_url?: string;

  @ApiProperty({ type: 'integer', description: 'Minor units, by the refunds that have succeeded.' })
  amount_refunded!: number;

  @ApiPropertyOptional({ type: Boolean, description: 'Of a free copy that has been refunded.' })
  taken_back?: boolean;

  @ApiPropertyOptional({ type: SettlementView, description: 'Not shown to the payer.' })
  settlement?: SettlementView;

  @ApiPropertyOptional({
    enum: FUNDS_HOLDERS,
    description: 'Who got the money. Not shown to the payer.',
  })
  funds_held_by?: string;

  @ApiPropertyOptional({ type: String })
  subscription_id?: string;

  @ApiPropertyOptional({
    type: String,
    description:
      "The payer's credential. After creation, only a key with `deliveries:write` sees it, and that of a subscription's payment also needs `subscriptions:write`.",
  })
  client_secret?: string;

  @ApiPropertyOptional({
    type: String,
    description: 'A page on which the payer pays and collects. It holds the client secret.',
  })
  checkout_url?: string;

  @ApiProperty({
    enum: [...CHANNELS, NO_CHANNEL],
    description: '`none` for a free copy, and until the payer has chosen.',
  })
  channel!: string;

  @ApiPropertyOptional({ type: String, description: "The channel's own id for the money." })
  channel_transaction_id?: string;

  @ApiPropertyOptional({
    type: [UnexpectedMoneyView],
    description: 'Money for this order that did not pay it. Return it at the channel.',
  })
  unexpected_money?: UnexpectedMoneyView[];

  @ApiProperty({
    description:
      'The text to show as a QR code. That of a payment open for hours may change. It is empty for a trial, and while `channel` is `none`.',
  })
  qr_code!: string;

  @ApiPropertyOptional({ type: String })
  description?: string;

  @ApiPropertyOptional({ type: Payer })
  payer?: Payer;

  @ApiPropertyOptional({
    type: String,
    format: 'date-time',
    description: 'When its buyer was erased.',
  })
  buyer_erased_at?: string;

  @ApiProperty({ description: 'The money came after the payment had expired or been cancelled.' })
  late!: boolean;

  @ApiPropertyOptional({ type: FailureView })
  failure?: FailureView;

  @MetadataProperty()
  metadata!: JsonObject;

  @TimeProperty()
  expires_at!: string;

  @TimeProperty(undefined, false)
  succeeded_at?: string;
}

export function presentCharge({ amount: value, currency, rate }: Charge): ChargeView {
  return { value, currency, rate: Number(rate) };
}

export function payerFrom(payer: Payer | undefined): StoredPayer | undefined {
  if (!payer) return undefined;
  const { agent_id: agentId, human_id: humanId, email, locale } = payer;
  return { agentId, humanId, email, locale };
}

export function presentPayer(payer: StoredPayer | undefined): Payer | undefined {
  if (!payer) return undefined;
  const { agentId: agent_id, humanId: human_id, email, locale } = payer;
  return { agent_id, human_id, email, locale };
}
