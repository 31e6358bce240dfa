import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { Clock, existing, newId, Refusal, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { type Created, Idempotency, Journal, type Repository } from '#libs/runtime/event-sourcing';
import { OutboundClient, OutboundError } from '#libs/runtime/outbound';
import { Keyring } from '#libs/runtime/secrets';
import {
  create,
  type Endpoint,
  type EndpointEvent,
  endpointIn,
  ENDPOINTS_FOLD,
  type EndpointSet,
  pause,
  remove,
  resume,
  rotateSecret,
  update,
} from './endpoint.decider.js';
import type { CreateWebhookEndpointRequest, UpdateWebhookEndpointRequest } from './endpoint.dto.js';

type Decision = (set: EndpointSet | undefined) => EndpointEvent[];

/** The endpoints that a merchant has besides those of its manifests. */
@Injectable()
export class Endpoints {
  private readonly repository: Repository<EndpointSet, EndpointEvent>;

  constructor(
    journal: Journal,
    private readonly idempotency: Idempotency,
    private readonly client: OutboundClient,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(ENDPOINTS_FOLD);
  }

  async all(owner: Scope): Promise<Endpoint[]> {
    return (await this.repository.load(scopeKey(owner)))?.endpoints ?? [];
  }

  async get(owner: Scope, id: string): Promise<Endpoint> {
    return endpointIn(await this.repository.load(scopeKey(owner)), id);
  }

  create(
    owner: Scope,
    request: CreateWebhookEndpointRequest,
    key?: string,
  ): Promise<Created<Endpoint>> {
    const endpoint = {
      ...scopeOf(owner),
      endpointId: newId('we'),
      sealedUrl: this.sealUrl(owner, request.url),
      enabledEvents: request.enabled_events,
      description: request.description,
      signatureScheme: request.signature_scheme,
      sealedSecret: this.newSecret(owner),
    };
    return this.changeIdempotently(
      owner,
      { operation: 'createWebhookEndpoint', key, request },
      (set) => create(set, endpoint, this.clock.now()),
    );
  }

  rotateSecret(
    owner: Scope,
    id: string,
    overlapSeconds: number,
    key?: string,
  ): Promise<Created<Endpoint>> {
    const request = { id, overlapSeconds };
    return this.changeIdempotently(
      owner,
      { operation: 'rotateWebhookEndpointSecret', key, request },
      (set) =>
        rotateSecret(endpointIn(set, id), this.newSecret(owner), overlapSeconds, this.clock.now()),
    );
  }

  update(owner: Scope, id: string, request: UpdateWebhookEndpointRequest): Promise<Endpoint> {
    const changes = {
      sealedUrl: request.url && this.sealUrl(owner, request.url),
      enabledEvents: request.enabled_events,
      description: request.description,
      signatureScheme: request.signature_scheme,
    };
    return this.change(owner, (set) => update(endpointIn(set, id), changes, this.clock.now()));
  }

  remove(owner: Scope, id: string): Promise<Endpoint> {
    return this.change(owner, (set) => remove(endpointIn(set, id), this.clock.now()));
  }

  async setPaused(owner: Scope, id: string, isPaused: boolean): Promise<Endpoint> {
    const decide = isPaused ? pause : resume;
    const after = await this.repository.execute(scopeKey(owner), (set) =>
      decide(endpointIn(set, id), this.clock.now()),
    );
    return endpointIn(after, id);
  }

  private async change(owner: Scope, decide: Decision): Promise<Endpoint> {
    return existing(await this.repository.execute(scopeKey(owner), decide)).latest;
  }

  private async changeIdempotently(
    owner: Scope,
    repeatable: { operation: string; key: string | undefined; request: object },
    decide: Decision,
  ): Promise<Created<Endpoint>> {
    const { result, replayed } = await this.idempotency.create({
      ...repeatable,
      owner: scopeKey(owner),
      repository: this.repository,
      describe: ({ latest }) => ({ id: latest.endpointId }),
      plan: () => ({ id: scopeKey(owner), decide }),
    });
    return { result: result.latest, replayed };
  }

  private sealUrl(owner: Scope, url: string): string {
    try {
      this.client.check(url);
    } catch (error) {
      if (!(error instanceof OutboundError)) throw error;
      throw new Refusal('invalid_request', `url cannot be called. ${error.message}`, {
        field: 'url',
      });
    }
    return this.keyring.seal(url, sealedAs('call-url', owner));
  }

  private newSecret(owner: Scope): string {
    const secret = `whsec_${randomBytes(32).toString('hex')}`;
    return this.keyring.seal(secret, sealedAs('endpoint-secret', owner));
  }
}
