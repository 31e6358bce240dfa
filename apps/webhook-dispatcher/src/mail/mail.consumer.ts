import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import type { EventOf } from '#libs/contracts';
import { scopeOf } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { CallQueue } from '../calls/call-queue.js';

@Controller()
export class MailConsumer {
  constructor(private readonly queue: CallQueue) {}

  @OnEvent('webhook-dispatcher', 'MailRequested')
  async requested(
    @Payload() event: EventOf<'MailRequested'>,
    @Ctx() { stream, revision, receivedAt }: EventSource,
  ): Promise<void> {
    const { mailId, kind, serviceId, paymentIntentId, subscriptionId } = event;
    const call = {
      ...scopeOf(event),
      callId: mailId,
      eventType: `mail.${kind}`,
      mailKind: kind,
      serviceId,
      paymentIntentId,
      subscriptionId,
      sealedUrl: '',
      sourceStream: stream,
      sourceRevision: revision,
    };
    await this.queue.add(call, { event, receivedAt });
  }
}
