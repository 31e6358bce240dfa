import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import {
  ChoiceListField,
  DateTimeField,
  IntegerField,
  ObjectView,
  PageQuery,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { MAX_ACTIVATIONS } from './license.decider.js';
import { END_REASONS, type EndReason, LICENSE_STATUSES, type LicenseStatus } from './validity.js';

export class LicenseKeyRequest {
  @TextField({ description: 'The licence key. Case, spaces and hyphens do not count.', max: 200 })
  key!: string;
}

export class ListLicensesQuery extends PageQuery {
  @TextField({ description: "Only this service's licences.", max: 64, optional: true })
  service_id?: string;

  @TextField({
    description: 'Only those that this payment bought or renewed.',
    max: 64,
    optional: true,
  })
  payment_intent_id?: string;
}

export class UpdateLicenseRequest {
  @IntegerField({
    description: 'A lower number takes no seat away. It only stops new activations.',
    min: 1,
    max: MAX_ACTIVATIONS,
    optional: true,
  })
  max_activations?: number;

  @DateTimeField({
    description: 'It cannot make a licence outlast its subscription.',
    optional: true,
  })
  expires_at?: number;

  @ChoiceListField({
    description: 'The limits to remove.',
    of: ['max_activations', 'expires_at'],
    optional: true,
  })
  unset?: ('max_activations' | 'expires_at')[];
}

export class ActivationView {
  @ApiProperty()
  id!: string;

  @ApiProperty({
    type: String,
    nullable: true,
    description: 'Null if none was given, or the buyer has been erased.',
  })
  instance!: string | null;

  @TimeProperty()
  activated_at!: string;
}

/** What the holder of the key sees. */
export class LicenseSummaryView extends ObjectView {
  @ApiProperty()
  service_id!: string;

  @ApiProperty({ description: "Its block's name." })
  name!: string;

  @ApiProperty({ enum: LICENSE_STATUSES })
  status!: LicenseStatus;

  @ApiPropertyOptional({ enum: END_REASONS, description: 'Why it is not active.' })
  reason?: EndReason;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Null if it sets no limit.' })
  max_activations!: number | null;

  @ApiProperty({ type: 'integer', description: 'The seats in use.' })
  activation_count!: number;

  @ApiProperty({
    type: String,
    format: 'date-time',
    nullable: true,
    description: 'Null if no end is set.',
  })
  expires_at!: string | null;

  @TimeProperty('The end of the paid period, while its subscription is to renew.', false)
  renews_at?: string;
}

export class LicenseView extends LicenseSummaryView {
  @ApiProperty({ description: 'The last four characters of the key.' })
  key_ending!: string;

  @ApiProperty({ description: 'The payment that first bought it.' })
  payment_intent_id!: string;

  @ApiProperty()
  delivery_id!: string;

  @ApiPropertyOptional({ type: String })
  subscription_id?: string;

  @TimeProperty('Set while you have revoked the licence itself.', false)
  revoked_at?: string;

  @ApiPropertyOptional({ type: ActivationView, description: 'In the webhooks about one seat.' })
  activation?: ActivationView;
}

export class LicenseDetailView extends LicenseView {
  @ApiPropertyOptional({ type: String, description: 'Only for a key with `licenses:write`.' })
  license_key?: string;

  @ApiProperty({ type: [ActivationView], description: 'Oldest first.' })
  activations!: ActivationView[];
}
