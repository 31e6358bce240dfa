import { Injectable } from '@nestjs/common';
import { type EventIn, lastEventOf } from '#libs/contracts';
import {
  Clock,
  newId,
  notFound,
  Refusal,
  type Scope,
  scopeKey,
  scopeOf,
  timestamp,
} from '#libs/kernel';
import {
  type Created,
  Idempotency,
  isDamage,
  Journal,
  type Repository,
} from '#libs/runtime/event-sourcing';
import { BreakerViews } from '../breaker/breaker-views.js';
import { CallBodies } from '../calls/call-bodies.js';
import { requestResend } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { Endpoints } from '../endpoints/endpoints.js';
import { Logs } from '../logs/logs.js';
import { Routes } from '../routing/routes.js';
import {
  MAX_CALLS_PER_REPLAY,
  type Selection,
  selectOfEvent,
  selectOfPeriod,
  selectProbe,
} from './replay.decider.js';
import type { ReplayWebhookRequest, ReplayWebhooksRequest } from './replay.dto.js';

const RESENDS_AT_ONCE = 50;
const PROBE_CHOICES = 5;

interface Repeatable {
  operation: string;
  key: string | undefined;
  request: object;
}

export type Replay = EventIn<'replay'>;

/** A replay is one event that lists its calls. The bus then sees to it that each is resent. */
@Injectable()
export class Replays {
  private readonly repository: Repository<Replay, Replay>;

  constructor(
    journal: Journal,
    private readonly idempotency: Idempotency,
    private readonly calls: Calls,
    private readonly bodies: CallBodies,
    private readonly logs: Logs,
    private readonly routes: Routes,
    private readonly endpoints: Endpoints,
    private readonly breakers: BreakerViews,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(lastEventOf('replay'));
  }

  ofEvent(
    owner: Scope,
    eventId: string,
    { endpoint_id: targetId, status }: ReplayWebhookRequest,
    key?: string,
  ): Promise<Created<Replay>> {
    const request = { eventId, targetId, status };
    return this.startAtOnce(owner, { operation: 'replayWebhook', key, request }, async () => {
      const event = await this.routes.find(owner, eventId);
      if (!event) throw notFound('webhook event', eventId);
      if ((await this.bodies.open(event.source)).json === undefined) {
        throw new Refusal(
          'invalid_state',
          'The buyer has been erased, so this event has no body to send.',
        );
      }
      return selectOfEvent(event.calls, await this.endpointIds(owner), targetId, status);
    });
  }

  /** A resend ignores the breaker and closes it by succeeding, so one resend is a probe. */
  asProbe(owner: Scope, endpointId: string, key?: string): Promise<Created<Replay>> {
    const repeatable = { operation: 'retryWebhookEndpoint', key, request: { endpointId } };
    return this.startAtOnce(owner, repeatable, async () => {
      const endpoint = await this.endpoints.get(owner, endpointId);
      if (endpoint.pausedAt) {
        throw new Refusal(
          'invalid_state',
          'The endpoint is paused. Resume it, or send a test event.',
        );
      }
      // A dropped call is the merchant's to replay, unless the breaker has no other to close on.
      const isOpen = (await this.breakers.of(endpoint, endpoint.sealedUrl)) !== undefined;
      const pages = await Promise.all(
        ['pending', 'retrying', ...(isOpen ? ['dropped'] : [])].map((status) =>
          this.logs.filtered(owner, { status, endpointId }, { offset: 0, limit: PROBE_CHOICES }),
        ),
      );
      return selectProbe(pages.flatMap(({ items }) => items));
    });
  }

  ofPeriod(owner: Scope, request: ReplayWebhooksRequest, key?: string): Promise<Created<Replay>> {
    const { since, until, endpoint_id: endpointId } = request;
    const status = request.status === 'all' ? undefined : request.status;
    return this.start(owner, { operation: 'replayWebhooks', key, request }, async () => {
      if (until !== undefined && until <= since) {
        throw new Refusal('invalid_request', 'until must be later than since.', { field: 'until' });
      }
      if (endpointId) await this.endpoints.get(owner, endpointId);
      const { items } = await this.logs.filtered(
        owner,
        { status, endpointId },
        {
          offset: 0,
          limit: MAX_CALLS_PER_REPLAY + 1,
          minScore: since,
          maxScore: until === undefined ? undefined : until - 1,
          ascending: true,
        },
      );
      return selectOfPeriod(items, await this.endpointIds(owner));
    });
  }

  /** Safe to repeat: each call's stream knows the replays that it has served. */
  async requestResends({ replayId, callIds }: Replay): Promise<void> {
    for (let at = 0; at < callIds.length; at += RESENDS_AT_ONCE) {
      await Promise.all(
        callIds.slice(at, at + RESENDS_AT_ONCE).map((id) => this.requestResend(id, replayId)),
      );
    }
  }

  /** A damaged call is quarantined, and must not hold back the others. */
  private async requestResend(callId: string, replayId: string): Promise<void> {
    try {
      await this.calls.change(callId, (call, now) => requestResend(call, replayId, now));
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
  }

  /** Ahead of the bus, so that the caller who reads the event next finds the resends. */
  private async startAtOnce(
    owner: Scope,
    repeatable: Repeatable,
    select: () => Promise<Selection>,
  ): Promise<Created<Replay>> {
    const created = await this.start(owner, repeatable, select);
    await this.requestResends(created.result);
    return created;
  }

  private start(
    owner: Scope,
    repeatable: Repeatable,
    select: () => Promise<Selection>,
  ): Promise<Created<Replay>> {
    return this.idempotency.create({
      ...repeatable,
      owner: scopeKey(owner),
      repository: this.repository,
      describe: ({ replayId }) => ({ id: replayId }),
      plan: async (replayId = newId('req')) => {
        const replay: Replay = {
          type: 'WebhookReplayRequested',
          ...scopeOf(owner),
          ...(await select()),
          replayId,
          requestedAt: timestamp(this.clock.now()),
        };
        return { id: replayId, decide: () => [replay] };
      },
    });
  }

  private async endpointIds(owner: Scope): Promise<string[]> {
    return (await this.endpoints.all(owner)).map(({ endpointId }) => endpointId);
  }
}
