import { Controller, Get, Param, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Scope } from '#libs/kernel';
import { Caller, listOf, type ListView, Operation, paginate, shownTo } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { BreakerViews } from '../breaker/breaker-views.js';
import {
  DroppedWebhookQuery,
  WebhookEventView,
  WebhookLogQuery,
  WebhookLogView,
} from './log.dto.js';
import { presentCall, presentLog } from './log.presenter.js';
import { Logs } from './logs.js';
import { redactExcerpts } from './redact-excerpts.js';

const LOG_LIST = listOf(WebhookLogView);

@ApiTags('Webhooks')
@Controller('v1/webhooks')
export class LogsController {
  constructor(
    private readonly logs: Logs,
    private readonly breakers: BreakerViews,
    private readonly keyring: Keyring,
  ) {}

  @Get('logs')
  @Operation({
    id: 'listWebhookLogs',
    summary: 'List webhook calls, newest first',
    description: 'There is a row for each event and endpoint.',
    access: 'merchant',
    resource: 'webhooks',
    returns: LOG_LIST,
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: WebhookLogQuery,
  ): Promise<ListView<WebhookLogView>> {
    const page = await this.logs.page(owner, query);
    return paginate(page, query, (call) => presentLog(call, this.keyring));
  }

  @Get('dropped')
  @Operation({
    id: 'listDroppedWebhooks',
    summary: 'List the calls that ran out of attempts, last dropped first',
    description: 'A call leaves the list when a replay of it succeeds.',
    access: 'merchant',
    resource: 'webhooks',
    returns: LOG_LIST,
  })
  async dropped(
    @Caller() owner: Scope,
    @Query() query: DroppedWebhookQuery,
  ): Promise<ListView<WebhookLogView>> {
    const page = await this.logs.dropped(owner, query);
    return paginate(page, query, (call) => presentLog(call, this.keyring));
  }

  @Get(':event_id')
  @Operation({
    id: 'getWebhookEvent',
    summary: 'Read an event, with its calls, attempts and resends',
    access: 'merchant',
    resource: 'webhooks',
    returns: WebhookEventView,
    errors: ['not_found'],
  })
  async get(
    @Caller() owner: Scope,
    @Req() request: FastifyRequest,
    @Param('event_id') eventId: string,
  ): Promise<WebhookEventView> {
    const { body, histories } = await this.logs.event(owner, eventId);
    const event = JSON.parse(body.json) as Omit<WebhookEventView, 'calls'>;
    const calls = await Promise.all(
      histories.map(async (history) =>
        Object.assign(presentCall(history, this.keyring, body.key), {
          breaker: await this.breakers.before(history.call),
        }),
      ),
    );
    const shown = shownTo(request, { ...event, calls });
    redactExcerpts(shown, event);
    return shown;
  }
}
