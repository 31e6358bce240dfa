import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import { Caller, Operation, Idempotent, type IdempotentRequest } from '#libs/runtime/http';
import { ReplayWebhookRequest, ReplayWebhooksRequest, WebhookReplayView } from './replay.dto.js';
import { presentReplay } from './replay.presenter.js';
import { Replays } from './replays.js';

@ApiTags('Webhooks')
@Controller('v1/webhooks')
export class ReplaysController {
  constructor(private readonly replays: Replays) {}

  @Post('replay')
  @Operation({
    id: 'replayWebhooks',
    summary: 'Resend the calls of a period',
    description: 'Up to 1000 of them, oldest first; by default the dropped ones.',
    whileSuspended: true,
    access: 'merchant',
    resource: 'webhooks',
    body: 'json',
    creates: true,
    returns: WebhookReplayView,
    errors: ['not_found'],
  })
  async ofPeriod(
    @Caller() owner: Scope,
    @Body() request: ReplayWebhooksRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<WebhookReplayView> {
    return presentReplay(repeat.answer(await this.replays.ofPeriod(owner, request, repeat.key)));
  }

  @Post(':event_id/replay')
  @Operation({
    id: 'replayWebhook',
    summary: 'Resend an event',
    description:
      'One attempt at once, with the same id and body, to each endpoint that it went to, or to those that you choose.',
    whileSuspended: true,
    access: 'merchant',
    resource: 'webhooks',
    body: 'json',
    creates: true,
    returns: WebhookReplayView,
    errors: ['not_found', 'invalid_state', 'limit_reached'],
  })
  async ofEvent(
    @Caller() owner: Scope,
    @Param('event_id') eventId: string,
    @Body() request: ReplayWebhookRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<WebhookReplayView> {
    const replay = await this.replays.ofEvent(owner, eventId, request, repeat.key);
    return presentReplay(repeat.answer(replay));
  }
}
