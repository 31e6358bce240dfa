import { Injectable } from '@nestjs/common';
import { type EventOf, sealedAs, type WebhookType } from '#libs/contracts';
import { Clock, newId, type Scope, scopeOf, timestamp } from '#libs/kernel';
import { Keyring, type Sealer } from '#libs/runtime/secrets';

/** An object that the merchant is told about. */
export interface Announced extends Scope {
  /** Empty for what concerns the whole account. */
  serviceId: string;
  webhookCount: number;
}

export interface Announcer<State, Event> {
  evolve: (state: State | undefined, event: Event) => State;
  /** The webhook type for an event, if it has one. */
  webhookType: (event: Event, after: State) => WebhookType | null | undefined;
  present: (state: State, event: Event) => object;
  /** The buyer's key, for bodies that are about one. Otherwise the master key seals them. */
  sealer?: Sealer;
}

/**
 * Writes a webhook into the same append as the change that it announces. Neither can exist without
 * the other, and the body shows the object as it was then, however late it is sent.
 */
@Injectable()
export class WebhookRaiser {
  constructor(
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** The events, followed by a `WebhookRaised` for each one that the merchant hears of. */
  announce<State extends Announced, Event>(
    announcer: Announcer<State, Event>,
    before: State | undefined,
    events: Event[],
  ): (Event | EventOf<'WebhookRaised'>)[] {
    const raised: EventOf<'WebhookRaised'>[] = [];
    let state = before;
    for (const event of events) {
      state = announcer.evolve(state, event);
      const eventType = announcer.webhookType(event, state);
      if (!eventType) continue;
      const sequence = state.webhookCount + raised.length + 1;
      const data = announcer.present(state, event);
      const webhook = this.raise(state, eventType, sequence, data, announcer.sealer);
      raised.push({ ...webhook, refundId: (event as { refundId?: string }).refundId });
    }
    return [...events, ...raised];
  }

  private raise(
    about: Announced,
    eventType: WebhookType,
    sequence: number,
    data: object,
    sealer: Sealer = this.keyring,
  ): EventOf<'WebhookRaised'> {
    const eventId = newId('evt');
    const created = timestamp(this.clock.now());
    const body = JSON.stringify({
      id: eventId,
      type: eventType,
      livemode: about.livemode,
      sequence,
      created,
      created_at: created,
      data,
    });
    return {
      type: 'WebhookRaised',
      ...scopeOf(about),
      eventId,
      eventType,
      serviceId: about.serviceId,
      sequence,
      // The body of `delivery.ready` holds a working link.
      sealedBody: sealer.seal(body, sealedAs('call-body', about)),
    };
  }
}
