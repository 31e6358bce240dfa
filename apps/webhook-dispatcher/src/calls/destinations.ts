import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { sealedAs } from '#libs/contracts';
import { Clock, hmacSha256, type Scope, scopeKey } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { signingSecrets } from '../endpoints/endpoint.decider.js';
import { Receivers } from '../routing/receivers.js';
import type { Call } from './call.decider.js';

const OPENED_URLS = 1000;

export interface Address {
  sealedUrl: string;
  url: string;
  /** Without the query, or a callback URL with an order id in it would get a lane for each call. */
  digest: string;
}

export interface Destination extends Address {
  /** In the order in which they sign. */
  secrets: string[];
  signatureScheme: string;
  pausedAt?: string;
  resumedAt?: string;
}

/** Where a call goes and how it is signed, as of its attempt and not as of when it was queued. */
@Injectable()
export class Destinations {
  private readonly addresses = new LRUCache<string, Address>({ max: OPENED_URLS });

  constructor(
    private readonly receivers: Receivers,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** Undefined once the call's endpoint is deleted. `since` is as for `Receivers`. */
  async of(call: Call, since: number): Promise<Destination | undefined> {
    if (call.endpointId) return this.ofEndpoint(call, call.endpointId, since);
    const [service, secrets] = await Promise.all([
      call.serviceId ? this.receivers.service(call, call.serviceId, since) : undefined,
      this.receivers.secrets(call, since),
    ]);
    if (service?.sealedEndpoint === '') return undefined;
    const address = this.open(call, service?.sealedEndpoint ?? call.sealedUrl);
    return { ...address, secrets, signatureScheme: 'itpay' };
  }

  open(owner: Scope, sealedUrl: string): Address {
    const key = `${scopeKey(owner)}.${sealedUrl}`;
    const known = this.addresses.get(key);
    if (known) return known;
    const url = this.keyring.open(sealedUrl, sealedAs('call-url', owner));
    const { origin, pathname } = new URL(url);
    const mac = hmacSha256(this.keyring.derive('url-digest'), origin + pathname);
    const address = { sealedUrl, url, digest: mac.toString('hex', 0, 16) };
    this.addresses.set(key, address);
    return address;
  }

  private async ofEndpoint(
    owner: Scope,
    id: string,
    since: number,
  ): Promise<Destination | undefined> {
    const endpoints = await this.receivers.extraEndpoints(owner, since);
    const endpoint = endpoints.find(({ endpointId }) => endpointId === id);
    if (!endpoint) return undefined;
    const secrets = signingSecrets(endpoint, this.clock.now()).map((sealed) =>
      this.keyring.open(sealed, sealedAs('endpoint-secret', owner)),
    );
    const { sealedUrl, signatureScheme, pausedAt, resumedAt } = endpoint;
    return { ...this.open(owner, sealedUrl), secrets, signatureScheme, pausedAt, resumedAt };
  }
}
