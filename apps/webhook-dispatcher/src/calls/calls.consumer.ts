import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import type { EventOf } from '#libs/contracts';
import { scopeOf } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { Routes } from '../routing/routes.js';
import { Calls } from './calls.js';

/** Only queues: the slow part runs as a job, where it cannot hold up the bus. */
@Controller()
export class CallsConsumer {
  constructor(
    private readonly calls: Calls,
    private readonly routes: Routes,
  ) {}

  @OnEvent('webhook-dispatcher', 'WebhookRaised')
  async webhook(
    @Payload() event: EventOf<'WebhookRaised'>,
    @Ctx() { stream, revision }: EventSource,
  ): Promise<void> {
    const source = { sourceStream: stream, sourceRevision: revision };
    const shared = { ...scopeOf(event), ...source, eventType: event.eventType };
    const targets = await this.routes.targetsOf(event, source);
    await Promise.all(targets.map((target) => this.calls.queue({ ...shared, ...target })));
  }

  @OnEvent('webhook-dispatcher', 'CallbackRequested')
  async callback(
    @Payload() event: EventOf<'CallbackRequested'>,
    @Ctx() { stream, revision }: EventSource,
  ): Promise<void> {
    const { deliveryId, sealedUrl, item } = event;
    await this.calls.queue({
      ...scopeOf(event),
      callId: item?.callId ?? deliveryId,
      itemKey: item?.idempotencyKey,
      deliveryId,
      eventType: 'delivery.request',
      sealedUrl,
      sourceStream: stream,
      sourceRevision: revision,
    });
  }
}
