import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { MerchantDirectory, ServiceDirectory } from '#libs/domain/directory';
import { Clock, hmacSha256, type Scope } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { signingSecrets } from '../endpoints/endpoint.decider.js';
import { Endpoints } from '../endpoints/endpoints.js';
import type { Call } from './call.decider.js';

export interface Destination {
  sealedUrl: string;
  /** In the order in which they sign. */
  secrets: string[];
  signatureScheme: string;
}

/** Where a call goes and how it is signed, as of now and not as of when it was queued. */
@Injectable()
export class Destinations {
  constructor(
    private readonly endpoints: Endpoints,
    private readonly services: ServiceDirectory,
    private readonly merchants: MerchantDirectory,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** Undefined once the call's endpoint is deleted. */
  async of(call: Call): Promise<Destination | undefined> {
    if (call.endpointId) return this.ofEndpoint(call, call.endpointId);
    const [service, secrets] = await Promise.all([
      call.serviceId ? this.services.find(call, call.serviceId) : undefined,
      this.merchants.webhookSecrets(call),
    ]);
    if (service?.sealedEndpoint === '') return undefined;
    return {
      sealedUrl: service?.sealedEndpoint ?? call.sealedUrl,
      secrets,
      signatureScheme: 'itpay',
    };
  }

  /** Without the query, or a callback URL with an order id in it would get a lane for each call. */
  digest(owner: Scope, sealedUrl: string): string {
    const { origin, pathname } = new URL(this.keyring.open(sealedUrl, sealedAs('call-url', owner)));
    return hmacSha256(this.keyring.derive('url-digest'), origin + pathname).toString('hex', 0, 16);
  }

  private async ofEndpoint(owner: Scope, id: string): Promise<Destination | undefined> {
    const endpoint = await this.endpoints.find(owner, id);
    if (!endpoint) return undefined;
    const secrets = signingSecrets(endpoint, this.clock.now()).map((sealed) =>
      this.keyring.open(sealed, sealedAs('endpoint-secret', owner)),
    );
    return { sealedUrl: endpoint.sealedUrl, secrets, signatureScheme: endpoint.signatureScheme };
  }
}
