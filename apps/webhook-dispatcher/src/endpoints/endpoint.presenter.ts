import { Injectable } from '@nestjs/common';
import { type Manifest, sealedAs } from '#libs/contracts';
import { inSeconds, scopeOf } from '#libs/kernel';
import { presentTimestamps } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { BreakerViews } from '../breaker/breaker-views.js';
import type { Endpoint } from './endpoint.decider.js';
import type { WebhookEndpointView, WebhookEndpointWithSecretView } from './endpoint.dto.js';

@Injectable()
export class EndpointPresenter {
  constructor(
    private readonly keyring: Keyring,
    private readonly breakers: BreakerViews,
  ) {}

  async present(endpoint: Endpoint): Promise<WebhookEndpointView> {
    const { pausedAt } = endpoint;
    return {
      id: endpoint.endpointId,
      url: this.keyring.open(endpoint.sealedUrl, sealedAs('call-url', endpoint)),
      enabled_events: endpoint.enabledEvents,
      description: endpoint.description,
      signature_scheme: endpoint.signatureScheme,
      previous_secret_expires_at: endpoint.outgoing?.until,
      status: pausedAt ? 'paused' : 'active',
      paused_at: pausedAt && inSeconds(pausedAt),
      breaker: await this.breakers.of(endpoint, endpoint.sealedUrl),
      ...presentTimestamps({
        livemode: endpoint.livemode,
        createdAt: inSeconds(endpoint.createdAt),
        updatedAt: inSeconds(endpoint.updatedAt),
      }),
    };
  }

  async presentOfService(service: Manifest): Promise<WebhookEndpointView> {
    const { serviceId, sealedEndpoint } = service;
    return {
      id: serviceId,
      url: this.keyring.open(sealedEndpoint, sealedAs('call-url', service)),
      enabled_events: ['*'],
      signature_scheme: 'itpay',
      status: 'active',
      breaker: await this.breakers.of(scopeOf(service), sealedEndpoint),
      ...presentTimestamps({
        livemode: service.livemode,
        createdAt: inSeconds(service.createdAt),
        updatedAt: inSeconds(service.updatedAt),
      }),
    };
  }

  async presentWithSecret(endpoint: Endpoint): Promise<WebhookEndpointWithSecretView> {
    const secret = this.keyring.open(endpoint.sealedSecret, sealedAs('endpoint-secret', endpoint));
    return Object.assign(await this.present(endpoint), { secret });
  }
}
