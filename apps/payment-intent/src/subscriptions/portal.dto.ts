import { ApiProperty, ApiPropertyOptional, PickType } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import { TimeProperty } from '#libs/runtime/http';
import { SHARED_FIELDS, SubscriptionView } from './subscription.dto.js';

/** What opens the page of another of its payments. */
export class OpenPaymentView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  subscription_id!: string;

  @ApiPropertyOptional({
    type: String,
    description: 'A key needs `deliveries:write` and `subscriptions:write` to see it.',
  })
  checkout_url?: string;
}

class PeriodView {
  @TimeProperty()
  start!: string;

  @TimeProperty()
  end!: string;
}

/** A subscription as its subscriber sees it, from one of its payments. */
export class PortalView extends PickType(SubscriptionView, SHARED_FIELDS) {
  @ApiProperty({ enum: CHANNELS, isArray: true, description: 'The wallets that it can change to.' })
  channels!: string[];

  @ApiPropertyOptional({ type: PeriodView, description: 'The period that this payment is for.' })
  payment_period?: PeriodView;

  @ApiProperty({ description: 'The next period can be paid now, whether it is due or not.' })
  can_pay!: boolean;

  @ApiProperty({ description: 'It is cancelled, and the caller can undo that.' })
  can_resume!: boolean;

  @ApiPropertyOptional({ type: OpenPaymentView, description: 'What has to be paid now.' })
  due_payment?: OpenPaymentView;

  @ApiPropertyOptional({ type: OpenPaymentView, description: 'An open payment that is not due.' })
  early_payment?: OpenPaymentView;

  @ApiPropertyOptional({
    type: OpenPaymentView,
    description: 'The payment for the latest period, with its goods. Absent if it was merged in.',
  })
  last_paid_payment?: OpenPaymentView;
}
