import { Controller, Get, type OnModuleInit, Query, Res } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { type JsonObject, type Scope, SECOND_MS } from '#libs/kernel';
import { Caller, IntegerField, Operation, TextField } from '#libs/runtime/http';
import { EventFeed } from './event-feed.js';

class FeedQuery {
  @TextField({
    description: 'The last `cursor`. Without it, the answer is an empty page that starts from now.',
    max: 500,
    optional: true,
  })
  after?: string;

  @IntegerField({
    description: 'Seconds to wait for an event.',
    min: 0,
    max: 10,
    default: 0,
    fromText: true,
  })
  wait = 0;
}

class EventFeedView {
  @ApiProperty({
    type: 'array',
    items: { type: 'object', additionalProperties: true },
    description: 'Webhook bodies, oldest first.',
  })
  data!: JsonObject[];

  @ApiProperty()
  cursor!: string;
}

@ApiTags('Webhooks')
@Controller('v1/events')
export class FeedController implements OnModuleInit {
  private readonly closing = new AbortController();

  constructor(
    private readonly feed: EventFeed,
    private readonly host: HttpAdapterHost,
  ) {}

  /** A shutdown waits for running requests, so those that only wait are answered at once. */
  onModuleInit(): void {
    this.host.httpAdapter.getInstance<FastifyInstance>().addHook('preClose', (done) => {
      this.closing.abort();
      done();
    });
  }

  @Get()
  @Operation({
    id: 'pollEvents',
    summary: 'Wait for the next events',
    description:
      'Every event, whether or not an endpoint takes it. An empty page does not mean the end: ask again with its cursor.',
    access: 'merchant',
    resource: 'webhooks',
    // It could add an endpoint, which would be sent the same bodies.
    showsAllTo: 'webhooks:write',
    callsOut: true,
    returns: EventFeedView,
    errors: ['rate_limit_exceeded'],
  })
  poll(
    @Caller() owner: Scope,
    @Query() { after, wait }: FeedQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EventFeedView> {
    const disconnected = new AbortController();
    reply.raw.once('close', () => disconnected.abort());
    const signal = AbortSignal.any([disconnected.signal, this.closing.signal]);
    return this.feed.next(owner, after, wait * SECOND_MS, signal);
  }
}
