import { ApiProperty } from '@nestjs/swagger';
import { TEST_WEBHOOK_TYPE, WEBHOOK_EVENT_TYPES } from '#libs/contracts';
import {
  ChoiceField,
  DateTimeField,
  PageQuery,
  PatternField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { BreakerProperty, type OpenBreakerView } from '../breaker/breaker.dto.js';
import { AttemptResultView } from './attempt.dto.js';
import { LOG_STATUSES, STATUS_FILTERS } from './log-indexes.js';

const OBJECT_ID = '(pi|del|re|sub|lic)_[0-9A-Z]{26,28}';
const MAX_OBJECT_IDS = 100;

export function EndpointIdField(): PropertyDecorator {
  return PatternField({
    description: 'Only the calls to this webhook endpoint.',
    pattern: /^we_[0-9A-Z]{26}$/,
    expected: "a webhook endpoint's id, which starts with we_",
    optional: true,
  });
}

export class WebhookLogQuery extends PageQuery {
  @ChoiceField({
    description: '`failed` is `retrying` or `dropped`.',
    of: STATUS_FILTERS,
    optional: true,
  })
  status?: string;

  @ChoiceField({
    description: 'Only events of this type.',
    of: [...WEBHOOK_EVENT_TYPES, TEST_WEBHOOK_TYPE],
    optional: true,
  })
  type?: string;

  @TextField({ description: 'Only the calls of this event.', max: 64, optional: true })
  event_id?: string;

  @EndpointIdField()
  endpoint_id?: string;

  @PatternField({
    description:
      "Only the events about these payments, deliveries, refunds, subscriptions or licences, with commas between the ids. A payment's include those of its refunds.",
    pattern: new RegExp(`^${OBJECT_ID}(,${OBJECT_ID}){0,${MAX_OBJECT_IDS - 1}}$`),
    expected: `up to ${MAX_OBJECT_IDS} ids of payments, deliveries, refunds, subscriptions or licences, with commas between them`,
    optional: true,
  })
  object_id?: string;
}

export class DroppedWebhookQuery extends PageQuery {
  @DateTimeField({ description: 'Only the calls dropped on this day, in UTC.', optional: true })
  date?: number;
}

/** One event on its way to one endpoint. */
export class WebhookLogView {
  @ApiProperty()
  event_id!: string;

  @ApiProperty()
  type!: string;

  @ApiProperty({ description: 'The URL that was last called.' })
  endpoint!: string;

  @ApiProperty({ required: false, description: 'Set for a call to a webhook endpoint.' })
  endpoint_id?: string;

  @ApiProperty({ required: false, description: "Set for a call to a manifest's endpoint." })
  service_id?: string;

  @ApiProperty({ enum: LOG_STATUSES })
  status!: string;

  @ApiProperty({ type: 'integer', description: 'The first try and the retries, without resends.' })
  attempts!: number;

  @ApiProperty({ type: String, format: 'date-time', nullable: true })
  last_attempt!: string | null;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Null if there was no answer.' })
  last_status_code!: number | null;

  @ApiProperty({ required: false })
  last_error?: string;

  @TimeProperty('An open circuit breaker may make it later.', false)
  next_retry_at?: string;

  @TimeProperty(undefined, false)
  dropped_at?: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}

export class WebhookResultView extends AttemptResultView {
  @ApiProperty({ enum: ['succeeded', 'failed'] })
  status!: string;

  @ApiProperty()
  endpoint!: string;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Null if there was no answer.' })
  status_code!: number | null;

  @ApiProperty({
    required: false,
    description:
      'The first 512 bytes of the answer, unless they quote a secret that the key may not read.',
  })
  response_excerpt?: string;
}

export class WebhookAttemptView extends WebhookResultView {
  @ApiProperty({ type: 'integer' })
  attempt!: number;

  @TimeProperty(undefined, false)
  next_retry_at?: string;
}

export class WebhookResendView {
  @ApiProperty()
  replay_id!: string;

  @ApiProperty({ enum: ['pending', 'succeeded', 'failed', 'cancelled'] })
  status!: string;

  @TimeProperty()
  requested_at!: string;

  @ApiProperty({ type: WebhookResultView, required: false })
  result?: WebhookResultView;
}

export class WebhookCallView extends WebhookLogView {
  @ApiProperty({ type: [WebhookAttemptView] })
  attempt_log!: WebhookAttemptView[];

  @ApiProperty({ type: [WebhookResendView] })
  resends!: WebhookResendView[];

  @BreakerProperty()
  breaker?: OpenBreakerView;
}

export class WebhookEventView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  type!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({ type: 'integer' })
  sequence!: number;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;

  @ApiProperty({ type: 'object', additionalProperties: true, selfRequired: true })
  data!: object;

  @ApiProperty({ type: [WebhookCallView] })
  calls!: WebhookCallView[];
}
