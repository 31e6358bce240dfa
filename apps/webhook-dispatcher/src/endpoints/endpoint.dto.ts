import { ApiProperty } from '@nestjs/swagger';
import { EVENT_FILTERS } from '#libs/contracts';
import {
  ChoiceField,
  ChoiceListField,
  CreateRequest,
  IntegerField,
  ObjectView,
  TextField,
  TimeProperty,
  UrlField,
} from '#libs/runtime/http';
import { BreakerProperty, type OpenBreakerView } from '../breaker/breaker.dto.js';
import { SIGNATURE_SCHEMES } from './endpoint.decider.js';

const DAY_SECONDS = 86_400;
const URL_FIELD = { description: 'Where events are posted.' };
const EVENTS_FIELD = {
  description: 'Event types, groups such as `refund.*`, or `*` for all.',
  of: EVENT_FILTERS,
};
const DESCRIPTION_FIELD = { description: 'A note for yourself.', max: 500, optional: true };
const SCHEME_FIELD = {
  description: '`zamapay` adds the `x-zamapay-*` headers to the usual ones.',
  of: SIGNATURE_SCHEMES,
};

export class CreateWebhookEndpointRequest extends CreateRequest {
  @UrlField(URL_FIELD)
  url!: string;

  @ChoiceListField(EVENTS_FIELD)
  enabled_events!: string[];

  @TextField(DESCRIPTION_FIELD)
  description?: string;

  @ChoiceField({ ...SCHEME_FIELD, default: 'itpay' })
  signature_scheme = 'itpay';
}

export class UpdateWebhookEndpointRequest {
  @UrlField({ ...URL_FIELD, optional: true })
  url?: string;

  @ChoiceListField({ ...EVENTS_FIELD, optional: true })
  enabled_events?: string[];

  @TextField(DESCRIPTION_FIELD)
  description?: string;

  @ChoiceField({ ...SCHEME_FIELD, optional: true })
  signature_scheme?: string;
}

export class RotateEndpointSecretRequest extends CreateRequest {
  @IntegerField({
    description: 'How long the old secret goes on signing beside the new one.',
    min: 0,
    max: 7 * DAY_SECONDS,
    default: DAY_SECONDS,
  })
  overlap_seconds = DAY_SECONDS;
}

export class WebhookEndpointView extends ObjectView {
  @ApiProperty()
  url!: string;

  @ApiProperty({ type: [String] })
  enabled_events!: string[];

  @ApiProperty({ required: false })
  description?: string;

  @ApiProperty({ enum: SIGNATURE_SCHEMES })
  signature_scheme!: string;

  @TimeProperty('When the secret before the last rotation stops signing.', false)
  previous_secret_expires_at?: string;

  @ApiProperty({ enum: ['active', 'paused'] })
  status!: string;

  @TimeProperty(undefined, false)
  paused_at?: string;

  @BreakerProperty()
  breaker?: OpenBreakerView;
}

export class WebhookTestView {
  @ApiProperty({ description: "Read this event for the endpoint's answer." })
  event_id!: string;

  @ApiProperty()
  endpoint_id!: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}

export class WebhookEndpointWithSecretView extends WebhookEndpointView {
  @ApiProperty({ description: 'Signs the calls to this endpoint. It is not shown again.' })
  secret!: string;
}

export class DeletedWebhookEndpointView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty()
  deleted!: boolean;
}
