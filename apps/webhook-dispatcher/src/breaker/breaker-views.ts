import { Injectable } from '@nestjs/common';
import { ifUnavailable, type Scope } from '#libs/kernel';
import { Destinations } from '../calls/destinations.js';
import type { Call } from '../calls/call.decider.js';
import type { OpenBreakerView } from './breaker.dto.js';
import { breakerName, Breakers } from './breakers.js';

/** Shows merchants their open breakers. Each method resolves with undefined for a closed one. */
@Injectable()
export class BreakerViews {
  constructor(
    private readonly breakers: Breakers,
    private readonly destinations: Destinations,
  ) {}

  async of(
    target: Scope & { endpointId?: string },
    sealedUrl: string,
  ): Promise<OpenBreakerView | undefined> {
    const name = breakerName(target, this.destinations.open(target, sealedUrl));
    // An endpoint is read and changed through its stream, which has to work while the leases do not.
    const open = await this.breakers.find(name).catch(ifUnavailable(undefined));
    return open && { opened_at: open.openedAt, cause: open.cause, next_try_at: open.nextTryAt };
  }

  /** The breaker that a waiting call will meet, which may be that of a service's own endpoint. */
  async before(call: Call): Promise<OpenBreakerView | undefined> {
    if (call.status !== 'pending') return undefined;
    const destination = await this.destinations.of(call, performance.now());
    return destination && this.of(call, destination.sealedUrl);
  }
}
