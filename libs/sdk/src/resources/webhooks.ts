import type { RequestOptions } from '../options.js';
import type { WebhookEvent } from '../types.js';
import { Resource } from './routes.js';
import type { Query } from './signatures.js';

export interface EventPage {
  data: WebhookEvent[];
  cursor: string;
}

const LONGEST_WAIT_SECONDS = 10;

/** Events for a program that has no public address. */
export class Events extends Resource {
  /** Waits up to `wait` seconds. Without `after`, it gives the cursor that stands for now. */
  async poll(query: Query<'get', '/v1/events'> = {}, options?: RequestOptions): Promise<EventPage> {
    const heldMs = query.wait ? LONGEST_WAIT_SECONDS * 1000 : 0;
    const call = { method: 'GET', path: '/v1/events', repeat: 'harmless', query, heldMs } as const;
    return (await this.routes.transport.call(call, options)) as EventPage;
  }

  /** Every event from the cursor on, or from now, until you leave the loop or abort. */
  async *stream(
    { after }: { after?: string } = {},
    options?: RequestOptions,
  ): AsyncGenerator<WebhookEvent, never> {
    for (;;) {
      const page = await this.poll({ after, wait: LONGEST_WAIT_SECONDS }, options);
      yield* page.data;
      after = page.cursor;
    }
  }
}

export class Webhooks extends Resource {
  /** An event, with its calls and their attempts. */
  readonly retrieve = this.routes.get('/v1/webhooks/{event_id}');
  readonly listLogs = this.routes.list('/v1/webhooks/logs');
  readonly listDropped = this.routes.list('/v1/webhooks/dropped');
  readonly replay = this.routes.create('/v1/webhooks/{event_id}/replay');
  readonly replayPeriod = this.routes.create('/v1/webhooks/replay');
  readonly revealSecrets = this.routes.act('post', '/v1/webhook-secret/reveal', 'harmless');
  readonly rotateSecret = this.routes.create('/v1/webhook-secret/rotate');
}

export class WebhookEndpoints extends Resource {
  readonly create = this.routes.create('/v1/webhook-endpoints');
  readonly retrieve = this.routes.get('/v1/webhook-endpoints/{id}');
  readonly list = this.routes.list('/v1/webhook-endpoints');
  readonly update = this.routes.change('patch', '/v1/webhook-endpoints/{id}', 'unsafe');
  readonly delete = this.routes.act('delete', '/v1/webhook-endpoints/{id}', 'unsafe');
  readonly rotateSecret = this.routes.create('/v1/webhook-endpoints/{id}/rotate-secret');
  readonly pause = this.routes.act('post', '/v1/webhook-endpoints/{id}/pause', 'harmless');
  readonly resume = this.routes.act('post', '/v1/webhook-endpoints/{id}/resume', 'harmless');
  /** Sends it a `webhook.test` event. A service's id stands for that service's own endpoint. */
  readonly test = this.routes.create('/v1/webhook-endpoints/{id}/test');
  /** Tries it now, even if its circuit breaker is open. */
  readonly retry = this.routes.create('/v1/webhook-endpoints/{id}/retry');
}
