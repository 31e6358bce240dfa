import { Injectable } from '@nestjs/common';
import { type EventIn, type EventOf, lastEventOf, sealedAs, type ServiceId } from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { belongsTo, existing, isId, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { Journal, type Projector, type Repository, Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { CallBodies, type Source } from '../calls/call-bodies.js';
import { type Call, callIdFor } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { takes } from '../endpoints/endpoint.decider.js';
import { Endpoints } from '../endpoints/endpoints.js';
import { SERVICE_IDS } from './service-ids.projection.js';

const SERVICES_PER_PAGE = 1000;

type Raised = EventOf<'WebhookRaised'>;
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
  private readonly serviceIds: Projector<ServiceId, EventIn<'manifest'>>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly calls: Calls,
    private readonly bodies: CallBodies,
    private readonly endpoints: Endpoints,
    private readonly services: ServiceDirectory,
    private readonly keyring: Keyring,
  ) {
    this.repository = journal.repository(lastEventOf('route'));
    this.serviceIds = workers.readModel(SERVICE_IDS);
  }

  async targetsOf(event: Raised, source: Source): Promise<Target[]> {
    const { eventId, serviceId } = event;
    const [own, extra] = await Promise.all([
      serviceId ? this.ownService(event) : this.everyService(event, source),
      this.extraEndpoints(event, source),
    ]);
    if (serviceId && extra.length === 0) return own;
    const wentOutAlone = (await this.calls.find(eventId)) !== undefined;
    const targets = [...own, ...extra];
    const routed: Route = { type: 'WebhookRouted', ...scopeOf(event), ...source, eventId, targets };
    const route = await this.repository.execute(eventId, (earlier) =>
      earlier || wentOutAlone ? [] : [routed],
    );
    return route?.targets ?? [];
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

  private async ownService(event: Raised): Promise<Target[]> {
    const { eventId, serviceId } = event;
    const { sealedEndpoint } = existing(await this.services.find(event, serviceId));
    return sealedEndpoint ? [{ callId: eventId, serviceId, sealedUrl: sealedEndpoint }] : [];
  }

  /** Services that share a URL get one call between them. */
  private async everyService(event: Raised, source: Source): Promise<Target[]> {
    const maxScore = await this.bodies.raisedAt(source);
    const byUrl = new Map<string, Target>();
    for (let offset = 0, total = 1; offset < total; offset += SERVICES_PER_PAGE) {
      const request = { offset, limit: SERVICES_PER_PAGE, maxScore, ascending: true };
      const page = await this.serviceIds.page(scopeKey(event), request);
      total = page.total;
      for (const { serviceId } of page.items) {
        const service = await this.services.find(event, serviceId);
        if (!service?.sealedEndpoint || service.status === 'draft' || service.status === 'deleted')
          continue;
        const sealedUrl = service.sealedEndpoint;
        const { href } = new URL(this.keyring.open(sealedUrl, sealedAs('call-url', event)));
        if (byUrl.has(href)) continue;
        byUrl.set(href, { callId: callIdFor(event.eventId, serviceId), serviceId, sealedUrl });
      }
    }
    return [...byUrl.values()];
  }

  private async extraEndpoints(event: Raised, source: Source): Promise<Target[]> {
    const endpoints = await this.endpoints.all(event);
    if (endpoints.length === 0) return [];
    const raisedAt = await this.bodies.raisedAt(source);
    return endpoints
      .filter((endpoint) => takes(endpoint, event.eventType, raisedAt))
      .map(({ endpointId, sealedUrl }) => ({
        callId: callIdFor(event.eventId, endpointId),
        endpointId,
        sealedUrl,
      }));
  }
}
