import { Injectable } from '@nestjs/common';
import { DAY_MS, existing, notFound, type Scope } from '#libs/kernel';
import { Journal, type Page, type StreamReader } from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import { CallBodies } from '../calls/call-bodies.js';
import type { Call } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { Routes } from '../routing/routes.js';
import { CALL_HISTORY_FOLD, type CallHistory } from './call-history.js';
import { droppedIndex, logIndex, passes } from './log-indexes.js';
import type { DroppedWebhookQuery, WebhookLogQuery } from './log.dto.js';

/** What became of a merchant's webhooks. */
@Injectable()
export class Logs {
  private readonly histories: StreamReader<CallHistory>;

  constructor(
    journal: Journal,
    private readonly calls: Calls,
    private readonly routes: Routes,
    private readonly bodies: CallBodies,
  ) {
    this.histories = journal.reader(CALL_HISTORY_FOLD);
  }

  async page(owner: Scope, query: WebhookLogQuery): Promise<Page<Call>> {
    const { offset, limit, event_id: eventId } = query;
    const filter = { status: query.status, type: query.type, endpointId: query.endpoint_id };
    if (!eventId) return this.calls.list.page(logIndex(owner, filter), { offset, limit });
    const event = await this.routes.find(owner, eventId);
    const matching = event?.calls.filter((call) => passes(call, filter)) ?? [];
    return pageOf(matching, { offset, limit });
  }

  dropped(owner: Scope, { offset, limit, date }: DroppedWebhookQuery): Promise<Page<Call>> {
    const start = date === undefined ? undefined : Math.floor(date / DAY_MS) * DAY_MS;
    const day = start === undefined ? {} : { minScore: start, maxScore: start + DAY_MS - 1 };
    return this.calls.list.page(droppedIndex(owner), { offset, limit, ...day });
  }

  async event(owner: Scope, eventId: string): Promise<{ body: string; histories: CallHistory[] }> {
    const event = await this.routes.find(owner, eventId);
    if (!event) throw notFound('webhook event', eventId);
    const histories = await Promise.all(
      event.calls.map(({ callId }) => this.histories.load(callId)),
    );
    return { body: await this.bodies.open(event.source), histories: histories.map(existing) };
  }
}
