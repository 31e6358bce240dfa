import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import {
  Caller,
  CreateRequest,
  Idempotent,
  type IdempotentRequest,
  Operation,
} from '#libs/runtime/http';
import { WebhookReplayView } from '../replays/replay.dto.js';
import { presentReplay } from '../replays/replay.presenter.js';
import { Replays } from '../replays/replays.js';
import { WebhookEndpointView, WebhookTestView } from './endpoint.dto.js';
import { EndpointPresenter } from './endpoint.presenter.js';
import { Endpoints } from './endpoints.js';
import { TestEvents } from './test-events.js';

const WEBHOOKS = { access: 'merchant', resource: 'webhooks' } as const;

/** What a merchant does while its endpoint is down, or to see whether it is up. */
@ApiTags('Webhooks')
@Controller('v1/webhook-endpoints')
export class EndpointActionsController {
  constructor(
    private readonly endpoints: Endpoints,
    private readonly presenter: EndpointPresenter,
    private readonly tests: TestEvents,
    private readonly replays: Replays,
  ) {}

  @Post(':id/pause')
  @Operation({
    ...WEBHOOKS,
    id: 'pauseWebhookEndpoint',
    summary: 'Pause a webhook endpoint',
    description: 'Its webhooks wait, for any length of time, and use up no attempts.',
    returns: WebhookEndpointView,
    errors: ['not_found'],
  })
  async pause(@Caller() owner: Scope, @Param('id') id: string): Promise<WebhookEndpointView> {
    return this.presenter.present(await this.endpoints.setPaused(owner, id, true));
  }

  @Post(':id/resume')
  @Operation({
    ...WEBHOOKS,
    id: 'resumeWebhookEndpoint',
    summary: 'Resume a webhook endpoint',
    description: 'It is sent the webhooks that waited.',
    whileSuspended: true,
    returns: WebhookEndpointView,
    errors: ['not_found'],
  })
  async resume(@Caller() owner: Scope, @Param('id') id: string): Promise<WebhookEndpointView> {
    return this.presenter.present(await this.endpoints.setPaused(owner, id, false));
  }

  @Post(':id/test')
  @Operation({
    ...WEBHOOKS,
    id: 'testWebhookEndpoint',
    summary: 'Send a test event to a webhook endpoint',
    description:
      "One attempt at a `webhook.test` event, even if the endpoint is paused or its breaker open. A success closes the breaker. A service's id stands for its own `endpoint`.",
    body: 'json',
    creates: true,
    returns: WebhookTestView,
    errors: ['not_found'],
  })
  async test(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() _: CreateRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<WebhookTestView> {
    const test = repeat.answer(await this.tests.send(owner, id, repeat.key));
    const { eventId, endpointId, livemode, requestedAt: created } = test;
    return { event_id: eventId, endpoint_id: endpointId, livemode, created, created_at: created };
  }

  @Post(':id/retry')
  @Operation({
    ...WEBHOOKS,
    id: 'retryWebhookEndpoint',
    summary: 'Try a webhook endpoint now, even if its circuit breaker is open',
    description: 'Resends one webhook that has not got through. A success closes the breaker.',
    whileSuspended: true,
    body: 'json',
    creates: true,
    returns: WebhookReplayView,
    errors: ['not_found', 'invalid_state'],
  })
  async retry(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() _: CreateRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<WebhookReplayView> {
    return presentReplay(repeat.answer(await this.replays.asProbe(owner, id, repeat.key)));
  }
}
