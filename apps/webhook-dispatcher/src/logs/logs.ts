import { Injectable } from '@nestjs/common';
import type { EventOf } from '#libs/contracts';
import { DAY_MS, existing, notFound, type Scope } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import { Journal, type Page, type StreamReader } from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import { CallBodies, type ShownBody } from '../calls/call-bodies.js';
import type { Call } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { Routes } from '../routing/routes.js';
import { CALL_HISTORY_FOLD, type CallHistory } from './call-history.js';
import {
  droppedIndex,
  EITHER_STATUS,
  isAbout,
  type LogFilter,
  logIndex,
  newestFirst,
  objectIndex,
  passes,
} from './log-indexes.js';
import type { DroppedWebhookQuery, WebhookLogQuery } from './log.dto.js';
import { mergedPage, type ReadBoth } from './merged-page.js';

/** An object's calls are all read and then filtered, so only its newest count. */
const MAX_CALLS_PER_OBJECT = 1000;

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
    const objectIds = query.object_id?.split(',');
    let calls: Call[];
    if (eventId) calls = (await this.routes.find(owner, eventId))?.calls ?? [];
    else if (objectIds) calls = await this.about(owner, objectIds);
    else return this.filtered(owner, filter, { offset, limit });
    const matching = calls.filter((call) => passes(call, filter) && isAbout(call, objectIds));
    return pageOf(matching, { offset, limit });
  }

  filtered(owner: Scope, filter: LogFilter, request: PageRequest): Promise<Page<Call>> {
    const { list } = this.calls;
    const indexOf = (status: string): string => logIndex(owner, { ...filter, status });
    if (filter.status) return list.page(indexOf(filter.status), request);
    const read: ReadBoth<Call> = (...slices) =>
      list.pages(
        EITHER_STATUS.map((status, at) => [indexOf(status), { ...request, ...slices[at] }]),
      );
    const order = request.ascending ? (a: Call, b: Call): number => newestFirst(b, a) : newestFirst;
    return mergedPage(read, order, request);
  }

  dropped(owner: Scope, { offset, limit, date }: DroppedWebhookQuery): Promise<Page<Call>> {
    const start = date === undefined ? undefined : Math.floor(date / DAY_MS) * DAY_MS;
    const day = start === undefined ? {} : { minScore: start, maxScore: start + DAY_MS - 1 };
    return this.calls.list.page(droppedIndex(owner), { offset, limit, ...day });
  }

  async event(
    owner: Scope,
    eventId: string,
  ): Promise<{ body: ShownBody; histories: CallHistory[] }> {
    const event = await this.routes.find(owner, eventId);
    if (!event) throw notFound('webhook event', eventId);
    const histories = await Promise.all(
      event.calls.map(({ callId }) => this.histories.load(callId)),
    );
    const { event: raised, recordedAt } = await this.bodies.read(event.source);
    const body = await this.bodies.show(
      raised as EventOf<'WebhookRaised'>,
      event.source,
      recordedAt,
    );
    return { body, histories: histories.map(existing) };
  }

  private async about(owner: Scope, objectIds: string[]): Promise<Call[]> {
    const ids = [...new Set(objectIds)];
    const request = { offset: 0, limit: MAX_CALLS_PER_OBJECT };
    const pages = await this.calls.list.pages(ids.map((id) => [objectIndex(owner, id), request]));
    const byId = new Map(pages.flatMap(({ items }) => items.map((call) => [call.callId, call])));
    return [...byId.values()].sort(newestFirst);
  }
}
