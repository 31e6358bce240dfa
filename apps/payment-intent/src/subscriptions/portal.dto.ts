import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import { TimeProperty } from '#libs/runtime/http';
import { Amount } from '../payments/payment.dto.js';
import { SUBSCRIPTION_STATUSES } from './subscription.state.js';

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
export class PortalView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ enum: SUBSCRIPTION_STATUSES })
  status!: string;

  @ApiProperty()
  plan_id!: string;

  @ApiProperty()
  plan_name!: string;

  @ApiProperty({ type: Amount })
  amount!: Amount;

  @ApiProperty()
  interval!: string;

  @ApiProperty({ enum: CHANNELS })
  channel!: string;

  @ApiProperty({ enum: CHANNELS, isArray: true, description: 'The wallets that it can change to.' })
  channels!: string[];

  @TimeProperty(
    'Of the last period that was paid for. After an early payment it is to come.',
    false,
  )
  current_period_start?: string;

  @TimeProperty(undefined, false)
  current_period_end?: string;

  @ApiPropertyOptional({ type: PeriodView, description: 'The period that this payment is for.' })
  payment_period?: PeriodView;

  @TimeProperty('Set if it began with a trial.', false)
  trial_end?: string;

  @TimeProperty('While it is past due: when it expires unpaid.', false)
  grace_ends_at?: string;

  @ApiProperty()
  cancel_at_period_end!: boolean;

  @TimeProperty(undefined, false)
  ended_at?: string;

  @ApiProperty({ description: 'The next period can be paid now, whether it is due or not.' })
  can_pay!: boolean;

  @ApiProperty({ description: 'It is cancelled, and the caller can undo that.' })
  can_resume!: boolean;

  @ApiPropertyOptional({ type: OpenPaymentView, description: 'What has to be paid now.' })
  due_payment?: OpenPaymentView;

  @ApiPropertyOptional({ type: OpenPaymentView, description: 'An open payment that is not due.' })
  early_payment?: OpenPaymentView;
}
