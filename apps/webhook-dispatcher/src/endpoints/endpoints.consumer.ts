import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import type { EventOf } from '#libs/contracts';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { Backlogs } from './backlogs.js';
import { type TestEvent, TestEvents } from './test-events.js';

@Controller()
export class EndpointsConsumer {
  constructor(
    private readonly backlogs: Backlogs,
    private readonly tests: TestEvents,
  ) {}

  @OnEvent('webhook-dispatcher', 'CallHeld')
  async held(
    @Payload() event: EventOf<'CallHeld'>,
    @Ctx() { receivedAt }: EventSource,
  ): Promise<void> {
    await this.backlogs.releaseIfResumed(event, receivedAt);
  }

  @OnEvent('webhook-dispatcher', 'WebhookTestRequested')
  async testRequested(
    @Payload() event: TestEvent,
    @Ctx() { receivedAt }: EventSource,
  ): Promise<void> {
    await this.tests.queueCall(event, receivedAt);
  }
}
