import { sealedAs } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import { presentTimestamps } from '#libs/runtime/http';
import type { Keyring } from '#libs/runtime/secrets';
import type { Endpoint } from './endpoint.decider.js';
import type { WebhookEndpointView, WebhookEndpointWithSecretView } from './endpoint.dto.js';

export function presentEndpoint(endpoint: Endpoint, keyring: Keyring): WebhookEndpointView {
  return {
    id: endpoint.endpointId,
    url: keyring.open(endpoint.sealedUrl, sealedAs('call-url', endpoint)),
    enabled_events: endpoint.enabledEvents,
    description: endpoint.description,
    signature_scheme: endpoint.signatureScheme,
    previous_secret_expires_at: endpoint.outgoing?.until,
    ...presentTimestamps({
      livemode: endpoint.livemode,
      createdAt: timestamp(Date.parse(endpoint.createdAt)),
      updatedAt: timestamp(Date.parse(endpoint.updatedAt)),
    }),
  };
}

export function presentWithSecret(
  endpoint: Endpoint,
  keyring: Keyring,
): WebhookEndpointWithSecretView {
  const secret = keyring.open(endpoint.sealedSecret, sealedAs('endpoint-secret', endpoint));
  return Object.assign(presentEndpoint(endpoint, keyring), { secret });
}
