import { ApiProperty } from '@nestjs/swagger';
import {
  ChoiceField,
  CreateRequest,
  DateTimeField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { STATUS_FILTERS } from '../logs/log-indexes.js';
import { EndpointIdField } from '../logs/log.dto.js';

export class ReplayWebhookRequest extends CreateRequest {
  @TextField({
    description: "Only to this webhook endpoint or, given a service's id, to that manifest's.",
    max: 64,
    optional: true,
  })
  endpoint_id?: string;

  @ChoiceField({
    description: 'Only where the call has this status, as in the logs. By default, `all`.',
    of: [...STATUS_FILTERS, 'all'],
    optional: true,
  })
  status?: string;
}

export class ReplayWebhooksRequest extends CreateRequest {
  @DateTimeField({ description: 'The calls created at or after this time.' })
  since!: number;

  @DateTimeField({ description: 'The calls created before this time.', optional: true })
  until?: number;

  @EndpointIdField()
  endpoint_id?: string;

  @ChoiceField({
    description: 'As in the logs, or `all`.',
    of: [...STATUS_FILTERS, 'all'],
    default: 'dropped',
  })
  status = 'dropped';
}

export class WebhookReplayView {
  @ApiProperty({ description: 'The `replay_id` of the resends.' })
  id!: string;

  @ApiProperty({ type: 'integer', description: 'How many calls are resent.' })
  count!: number;

  @ApiProperty({ type: [String] })
  event_ids!: string[];

  @ApiProperty({
    required: false,
    description: 'Set if more calls match than one replay takes. Ask again with this as `since`.',
  })
  next_since?: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}
