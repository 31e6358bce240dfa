import { ApiProperty } from '@nestjs/swagger';
import { MAIL_KINDS, MERCHANT_MAIL_KINDS } from '#libs/contracts';
import {
  ChoiceField,
  CreateRequest,
  PageQuery,
  PatternField,
  TimeProperty,
} from '#libs/runtime/http';
import { AttemptResultView } from '../../logs/attempt.dto.js';
import { MAIL_STATUSES, UNSENT_REASONS } from '../mail.decider.js';

export class MailQuery extends PageQuery {
  @ChoiceField({ description: 'Only mail with this status.', of: MAIL_STATUSES, optional: true })
  status?: string;

  @PatternField({
    description: 'Only mail about this payment.',
    pattern: /^pi_[0-9A-Z]{26}$/,
    expected: "a payment's id, which starts with pi_",
    optional: true,
  })
  payment_intent_id?: string;

  @PatternField({
    description: 'Only mail about this subscription.',
    pattern: /^sub_[0-9A-Z]{26}$/,
    expected: "a subscription's id, which starts with sub_",
    optional: true,
  })
  subscription_id?: string;
}

export class ResendMailRequest extends CreateRequest {}

export class MailSettingsView {
  @ApiProperty({ description: 'False if the operator has set no SMTP server.' })
  enabled!: boolean;

  @ApiProperty({ type: String, nullable: true, description: 'The address that mail comes from.' })
  from!: string | null;
}

/** One mail to a buyer. */
export class MailView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ enum: [...MAIL_KINDS, ...MERCHANT_MAIL_KINDS] })
  kind!: string;

  @ApiProperty({ enum: MAIL_STATUSES, description: '`sent` means that the SMTP server took it.' })
  status!: string;

  @ApiProperty({
    enum: UNSENT_REASONS,
    required: false,
    description: 'Why it was skipped or cancelled.',
  })
  reason?: string;

  @ApiProperty({ type: String, nullable: true, description: 'Null once the buyer is erased.' })
  to!: string | null;

  @ApiProperty({ type: String, nullable: true, description: 'Null once the buyer is erased.' })
  subject!: string | null;

  @ApiProperty({ required: false, description: 'Absent from a mail to you.' })
  service_id?: string;

  @ApiProperty({ required: false })
  payment_intent_id?: string;

  @ApiProperty({ required: false })
  subscription_id?: string;

  @ApiProperty({ type: 'integer', description: 'The first try and the retries, without resends.' })
  attempts!: number;

  @TimeProperty('Of the last attempt or resend.', false)
  last_attempt_at?: string;

  @ApiProperty({ required: false, description: 'Set if the last attempt or resend failed.' })
  last_error?: string;

  @TimeProperty(undefined, false)
  next_retry_at?: string;

  @ApiProperty({ description: 'A resend waits to be attempted.' })
  resending!: boolean;

  @ApiProperty({ description: 'Whether a resend would be accepted now.' })
  can_resend!: boolean;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  created_at!: string;
}

const CONTENT =
  "It holds the buyer's link, so it needs `deliveries:write`, and `subscriptions:write` if it is about a subscription. A live `purchases` mail and an erased buyer's have none.";

export class MailContentView extends MailView {
  @ApiProperty({ required: false, description: CONTENT })
  text?: string;

  @ApiProperty({ required: false, description: CONTENT })
  html?: string;
}

export class MailResultView extends AttemptResultView {
  @ApiProperty({ enum: ['sent', 'failed'] })
  status!: string;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Null if there was no answer.' })
  smtp_code!: number | null;

  @ApiProperty({ required: false, description: 'What the server said of this mail.' })
  smtp_response?: string;
}

export class MailResendView {
  @ApiProperty({ enum: ['pending', 'sent', 'failed', 'skipped'] })
  status!: string;

  @TimeProperty()
  requested_at!: string;

  @ApiProperty({ type: MailResultView, required: false })
  result?: MailResultView;
}

export class MailDetailView extends MailContentView {
  @ApiProperty({ type: [MailResultView], description: 'Oldest first.' })
  attempt_log!: MailResultView[];

  @ApiProperty({ type: [MailResendView] })
  resends!: MailResendView[];
}
