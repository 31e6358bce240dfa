import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import { MAX_QUANTITY } from '#libs/contracts';
import { IntegerField, TextField } from '#libs/runtime/http';
import { OfferChargeView } from '../checkout/payment-link.dto.js';
import { Amount, PaymentAmountView } from '../payments/payment.dto.js';

export class QuoteRequest {
  @TextField({ description: "One of the link's offers.", max: 64 })
  price_id!: string;

  @IntegerField({ description: 'How many.', min: 1, max: MAX_QUANTITY, default: 1 })
  quantity = 1;

  @TextField({ description: "A coupon's code.", max: 100, optional: true })
  coupon?: string;

  @TextField({
    description: 'As the purchase will send it. The redemption that it holds counts as free.',
    max: 200,
    optional: true,
  })
  replaces?: string;
}

class QuotedDiscountView {
  @ApiProperty()
  code!: string;

  @ApiProperty({ type: PaymentAmountView })
  amount!: PaymentAmountView;
}

export class QuoteView {
  @ApiProperty({ type: Amount, description: 'Send it as `expected_amount`.' })
  unit_amount!: Amount;

  @ApiProperty({ type: 'integer' })
  quantity!: number;

  @ApiProperty({ type: PaymentAmountView })
  subtotal!: PaymentAmountView;

  @ApiPropertyOptional({ type: QuotedDiscountView, description: "Of a plan's first payment only." })
  discount?: QuotedDiscountView;

  @ApiProperty({ type: PaymentAmountView, description: 'What is left to pay.' })
  amount!: PaymentAmountView;

  @ApiProperty({
    enum: CHANNELS,
    isArray: true,
    description: 'The wallets that can pay it. None if it is free.',
  })
  channels!: string[];

  @ApiProperty({ type: [OfferChargeView], description: 'As in an offer.' })
  charges!: OfferChargeView[];
}
