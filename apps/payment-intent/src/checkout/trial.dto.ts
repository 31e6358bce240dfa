import { ApiProperty } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import { ChoiceField, EmailField, LocaleField, ObjectField, TextField } from '#libs/runtime/http';
import { Amount } from '../payments/payment.dto.js';

class TrialPayer {
  @EmailField({ description: 'Gets the link to the trial.', example: 'buyer@example.com' })
  email!: string;

  @LocaleField({ description: "The language of the buyer's mail.", example: 'en', optional: true })
  locale?: string;
}

export class TrialRequest {
  @TextField({ description: 'An offer that has `trial_days`.', max: 64 })
  plan_id!: string;

  @ObjectField({
    description: 'The price that the buyer was shown. If it is now another, no trial starts.',
    of: Amount,
    optional: true,
  })
  expected_amount?: Amount;

  @ChoiceField({
    description: 'For the first bill. By default the first that the service accepts.',
    of: CHANNELS,
    optional: true,
  })
  channel?: string;

  @ObjectField({ description: 'Who asks.', of: TrialPayer })
  payer!: TrialPayer;
}

export class TrialRequestView {
  @ApiProperty({
    type: 'integer',
    description: 'How long the trial lasts, if the address gets one.',
  })
  trial_days!: number;
}
