import { Injectable } from '@nestjs/common';
import {
  type EventIn,
  lastEventOf,
  sealedAs,
  streamName,
  TEST_WEBHOOK_TYPE,
} from '#libs/contracts';
import { Clock, isServiceId, newId, type Scope, scopeKey, scopeOf, timestamp } from '#libs/kernel';
import { type Created, Idempotency, Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { CallQueue } from '../calls/call-queue.js';
import type { Endpoint } from './endpoint.decider.js';
import { Endpoints } from './endpoints.js';
import { ServiceEndpoints } from './service-endpoints.js';

export type TestEvent = EventIn<'ping'>;

type Target = Scope & Pick<Endpoint, 'endpointId' | 'sealedUrl'>;

/** An event that stands for nothing, and goes to one endpoint the way that a real one would. */
@Injectable()
export class TestEvents {
  private readonly repository: Repository<TestEvent, TestEvent>;

  constructor(
    journal: Journal,
    private readonly idempotency: Idempotency,
    private readonly endpoints: Endpoints,
    private readonly serviceEndpoints: ServiceEndpoints,
    private readonly queue: CallQueue,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(lastEventOf('ping'));
  }

  async send(owner: Scope, endpointId: string, key?: string): Promise<Created<TestEvent>> {
    const created = await this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'testWebhookEndpoint',
      key,
      request: { endpointId },
      repository: this.repository,
      describe: (test) => ({ event_id: test.eventId, endpoint_id: test.endpointId }),
      plan: async (eventId = newId('evt')) => {
        const test = this.eventFor(await this.targetOf(owner, endpointId), eventId);
        return { id: eventId, decide: () => [test] };
      },
    });
    // Ahead of the bus, so that the caller who reads the event next finds it.
    await this.queueCall(created.result, performance.now());
    return created;
  }

  /** Safe to repeat. */
  queueCall(event: TestEvent, receivedAt: number): Promise<void> {
    const { eventId, endpointId, sealedUrl } = event;
    const call = {
      ...scopeOf(event),
      callId: eventId,
      eventType: TEST_WEBHOOK_TYPE,
      ...(isServiceId(endpointId) ? { serviceId: endpointId } : { endpointId }),
      sealedUrl,
      sourceStream: streamName('ping', eventId),
      sourceRevision: 0,
    };
    return this.queue.add(call, { event, receivedAt });
  }

  private async targetOf(owner: Scope, id: string): Promise<Target> {
    if (!isServiceId(id)) return this.endpoints.get(owner, id);
    const { serviceId, sealedEndpoint } = await this.serviceEndpoints.get(owner, id);
    return { ...scopeOf(owner), endpointId: serviceId, sealedUrl: sealedEndpoint };
  }

  private eventFor(endpoint: Target, eventId: string): TestEvent {
    const { endpointId, sealedUrl, livemode } = endpoint;
    const created = timestamp(this.clock.now());
    const body = JSON.stringify({
      id: eventId,
      type: TEST_WEBHOOK_TYPE,
      livemode,
      sequence: 1,
      created,
      created_at: created,
      data: { id: endpointId, test: true, message: 'This is a test event. Nothing has happened.' },
    });
    return {
      type: 'WebhookTestRequested',
      ...scopeOf(endpoint),
      eventId,
      endpointId,
      sealedUrl,
      sealedBody: this.keyring.seal(body, sealedAs('call-body', endpoint)),
      requestedAt: created,
    };
  }
}
