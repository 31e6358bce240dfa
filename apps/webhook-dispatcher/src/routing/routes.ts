import { Injectable } from '@nestjs/common';
import {
  type EventIn,
  type EventOf,
  lastEventOf,
  type Manifest,
  type ServiceId,
} from '#libs/contracts';
import { belongsTo, existing, isId, Logger, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import {
  type EventSource,
  isDamage,
  Journal,
  type ReadModel,
  type Repository,
  Workers,
} from '#libs/runtime/event-sourcing';
import type { Source } from '../calls/call-bodies.js';
import { CallQueue } from '../calls/call-queue.js';
import { type Call, callIdFor } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { Destinations } from '../calls/destinations.js';
import { takes } from '../endpoints/endpoint.decider.js';
import { Receivers } from './receivers.js';
import { SERVICE_IDS } from './service-ids.projection.js';

const SERVICES_PER_PAGE = 1000;

type Raised = EventOf<'WebhookRaised'>;
type Arrival = Source & Pick<EventSource, 'recordedAt' | 'receivedAt'>;
type Route = EventIn<'route'>;
type Target = Route['targets'][number];

/**
 * Decides who gets an event, once. The decision is stored before any call is queued, so that a
 * repeat from the bus finishes it and adds no one. The usual case, an event for its own service
 * alone, needs no record besides that call.
 */
@Injectable()
export class Routes {
  private readonly repository: Repository<Route, Route>;
  private readonly serviceIds: ReadModel<ServiceId, EventIn<'manifest'>>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly calls: Calls,
    private readonly queue: CallQueue,
    private readonly receivers: Receivers,
    private readonly destinations: Destinations,
    private readonly logger: Logger,
  ) {
    this.repository = journal.repository(lastEventOf('route'));
    this.serviceIds = workers.readModel(SERVICE_IDS);
  }

  /** Safe to repeat. For an event about the account it waits on a list. */
  async queueCalls(event: Raised, arrival: Arrival): Promise<void> {
    const { sourceStream, sourceRevision, receivedAt } = arrival;
    const { eventType, refundId } = event;
    const shared = { ...scopeOf(event), sourceStream, sourceRevision, eventType, refundId };
    const targets = await this.targetsOf(event, arrival);
    await Promise.all(
      targets.map((target) => this.queue.add({ ...shared, ...target }, { event, receivedAt })),
    );
  }

  /** An event of that owner with its calls, from their streams. */
  async find(
    owner: Scope,
    eventId: string,
  ): Promise<{ source: Source; calls: Call[] } | undefined> {
    if (!isId('evt', eventId)) return undefined;
    const route = await this.repository.load(eventId);
    const ids = route?.targets.map(({ callId }) => callId) ?? [eventId];
    const found = await Promise.all(ids.map((id) => this.calls.find(id)));
    const calls = found.filter((call) => call !== undefined);
    const source = route ?? calls[0];
    return belongsTo(source, owner) ? { source, calls } : undefined;
  }

  private async targetsOf(event: Raised, arrival: Arrival): Promise<Target[]> {
    const { eventId, serviceId } = event;
    const [own, extra] = await Promise.all([
      serviceId ? this.ownService(event, arrival) : this.everyService(event, arrival),
      this.extraEndpoints(event, arrival),
    ]);
    if (serviceId && extra.length === 0) return own;
    const wentOutAlone = (await this.calls.find(eventId)) !== undefined;
    const { sourceStream, sourceRevision } = arrival;
    const fields = { ...scopeOf(event), sourceStream, sourceRevision, eventId };
    const route = await this.repository.execute(eventId, (earlier) =>
      earlier || wentOutAlone
        ? []
        : [{ type: 'WebhookRouted', ...fields, targets: [...own, ...extra] }],
    );
    return route?.targets ?? [];
  }

  private async ownService(event: Raised, { receivedAt }: Arrival): Promise<Target[]> {
    const { eventId, serviceId } = event;
    const { sealedEndpoint } = existing(await this.receivers.service(event, serviceId, receivedAt));
    return sealedEndpoint ? [{ callId: eventId, serviceId, sealedUrl: sealedEndpoint }] : [];
  }

  /** Services that share a URL get one call between them. */
  private async everyService(event: Raised, arrival: Arrival): Promise<Target[]> {
    const maxScore = arrival.recordedAt;
    const byUrl = new Map<string, Target>();
    for (let offset = 0, total = 1; offset < total; offset += SERVICES_PER_PAGE) {
      const request = { offset, limit: SERVICES_PER_PAGE, maxScore, ascending: true };
      const page = await this.serviceIds.page(scopeKey(event), request);
      total = page.total;
      for (const { serviceId } of page.items) {
        const service = await this.readableService(event, serviceId, arrival);
        if (!service?.sealedEndpoint || service.status === 'draft' || service.status === 'deleted')
          continue;
        const sealedUrl = service.sealedEndpoint;
        const { href } = new URL(this.destinations.open(event, sealedUrl).url);
        if (byUrl.has(href)) continue;
        byUrl.set(href, { callId: callIdFor(event.eventId, serviceId), serviceId, sealedUrl });
      }
    }
    return [...byUrl.values()];
  }

  /** One damaged manifest must not keep the event from all the other services. */
  private async readableService(
    event: Raised,
    serviceId: string,
    { receivedAt }: Arrival,
  ): Promise<Manifest | undefined> {
    try {
      return await this.receivers.service(event, serviceId, receivedAt);
    } catch (err) {
      if (!isDamage(err)) throw err;
      const fields = { err, event_id: event.eventId, service_id: serviceId };
      this.logger.error(fields, 'event not sent to a service whose manifest is damaged');
      return undefined;
    }
  }

  private async extraEndpoints(event: Raised, arrival: Arrival): Promise<Target[]> {
    const endpoints = await this.receivers.extraEndpoints(event, arrival.receivedAt);
    return endpoints
      .filter((endpoint) => takes(endpoint, event.eventType, arrival.recordedAt))
      .map(({ endpointId, sealedUrl }) => ({
        callId: callIdFor(event.eventId, endpointId),
        endpointId,
        sealedUrl,
      }));
  }
}
