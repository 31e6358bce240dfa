import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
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
      paused_at: pausedAt && timestamp(Date.parse(pausedAt)),
      breaker: await this.breakers.of(endpoint, endpoint.sealedUrl),
      ...presentTimestamps({
        livemode: endpoint.livemode,
        createdAt: timestamp(Date.parse(endpoint.createdAt)),
        updatedAt: timestamp(Date.parse(endpoint.updatedAt)),
      }),
    };
  }

  async presentWithSecret(endpoint: Endpoint): Promise<WebhookEndpointWithSecretView> {
    const secret = this.keyring.open(endpoint.sealedSecret, sealedAs('endpoint-secret', endpoint));
    return Object.assign(await this.present(endpoint), { secret });
  }
}
