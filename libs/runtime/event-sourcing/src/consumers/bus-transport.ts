import { Injectable } from '@nestjs/common';
import { type CustomTransportStrategy, type MessageHandler, Server } from '@nestjs/microservices';
import { isObservable, lastValueFrom } from 'rxjs';
import { decodeEvent, decodeMetadata, type EventOf } from '#libs/contracts';
import { backoffMs, Logger, messageOf, pause, Unavailable, withContext } from '#libs/kernel';
import { Bus, type StoredEvent } from '#libs/ports';
import { inSpan, SpanKind } from '#libs/runtime/telemetry';
import { restartsDeletedStream } from '../streams/hash-chain.js';
import { ConsumerBacklog } from './consumer-backlog.js';
import { eventPattern, type EventSource, type Subscription } from './on-event.js';
import { ParkedEvents } from './parked-events.js';
import { PipelineMetrics } from '../pipeline-metrics.js';
import { supervise } from '../supervise.js';

const TRIES_BEFORE_PARKING = 3;
const RETRY = 'ParkedEventRetryRequested';

/** Feeds `@EventPattern` handlers from the bus: streams side by side, each stream in order. */
@Injectable()
export class BusTransport extends Server implements CustomTransportStrategy {
  private readonly stopping = new AbortController();
  /** The revision at which each deleted stream was begun again. Nothing from there on was acknowledged. */
  private readonly falseStarts = new Map<string, number>();
  private running: Promise<void>[] = [];

  constructor(
    private readonly bus: Bus,
    private readonly parkedEvents: ParkedEvents,
    private readonly backlog: ConsumerBacklog,
    private readonly log: Logger,
    private readonly metrics?: PipelineMetrics,
  ) {
    super();
  }

  listen(started: () => void): void {
    const { signal } = this.stopping;
    const consumers = new Set(
      this.messageHandlers.values().map(({ extras }) => String(extras?.consumer)),
    );
    this.running = [...consumers].map((consumer) => {
      const watch = this.metrics?.watchConsumer(consumer) ?? ((_, handle) => handle());
      const consume = (): Promise<void> =>
        this.bus.consume(
          consumer,
          (events) =>
            watch(events, () =>
              this.backlog.during(consumer, events, () => this.handleBatch(consumer, events)),
            ),
          signal,
        );
      return supervise(`consumer:${consumer}`, consume, this.log, signal);
    });
    started();
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running);
  }

  on(): never {
    throw new Error('The bus transport emits no status events');
  }

  unwrap(): never {
    throw new Error('The bus transport has no server to unwrap; inject Bus');
  }

  private async handleBatch(consumer: string, batch: StoredEvent[]): Promise<void> {
    const wanted = batch.filter((event) => {
      if (this.isRefused(consumer, event)) return false;
      const { type, data } = event;
      if (type === RETRY) return data.consumer === consumer;
      const subscription = this.handlerOf(consumer, type)?.extras as Subscription | undefined;
      return subscription && (subscription.field === undefined || subscription.field in data);
    });
    if (wanted.length === 0) return;
    const streams = [...Map.groupBy(wanted, ({ stream }) => stream).values()];
    // All streams end before a failure is reported, or the batch's next try would overlap this one.
    const outcomes = await Promise.allSettled(
      streams.map(async (events) => {
        for (const event of events) {
          await (event.type === RETRY
            ? this.retry(consumer, event)
            : this.handleOrPark(consumer, event));
        }
      }),
    );
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;
  }

  private isRefused(consumer: string, event: StoredEvent): boolean {
    const { stream, revision } = event;
    if (restartsDeletedStream(event) && !this.falseStarts.has(stream)) {
      this.falseStarts.set(stream, revision);
      this.log.error({ consumer, stream, revision }, 'deleted stream begun again; ignoring it');
    }
    return this.falseStarts.size > 0 && revision >= (this.falseStarts.get(stream) ?? Infinity);
  }

  private handlerOf(consumer: string, type: string): MessageHandler | undefined {
    return this.messageHandlers.get(eventPattern(consumer, type));
  }

  private async retry(consumer: string, request: StoredEvent): Promise<void> {
    const { id } = decodeEvent(request) as EventOf<typeof RETRY>;
    const event = await this.parkedEvents.awaitingRetry(id);
    if (event && (await this.handleOrPark(consumer, event)))
      await this.parkedEvents.markHandled(id);
  }

  /** Resolves false if it parked the event. */
  private async handleOrPark(consumer: string, event: StoredEvent): Promise<boolean> {
    for (let tries = 1; ; tries++) {
      try {
        await this.dispatch(consumer, event);
        return true;
      } catch (error) {
        // An outage is not the event's fault, so the whole batch waits for its end.
        if (error instanceof Unavailable) throw error;
        if (tries === TRIES_BEFORE_PARKING) {
          await this.parkedEvents.park(consumer, event, messageOf(error));
          const { stream, revision, type } = event;
          this.log.error({ err: error, consumer, stream, revision, type }, 'event parked');
          return false;
        }
        await pause(backoffMs(tries, 50, 500));
      }
    }
  }

  private async dispatch(consumer: string, event: StoredEvent): Promise<void> {
    const handler = this.handlerOf(consumer, event.type);
    if (!handler) throw new Error(`${consumer} does not handle ${event.type}`);
    const { correlationId, traceparent } = decodeMetadata(event.metadata);
    const actor = `service:${consumer}`;
    const source: EventSource = { stream: event.stream, revision: event.revision };
    const attributes = {
      'messaging.operation.type': 'process',
      'messaging.consumer.group.name': consumer,
      'messaging.message.id': event.id,
      'itpay.stream': event.stream,
    };
    await withContext({ actor, correlationId, traceparent, causationId: event.id }, () =>
      inSpan({ name: `process ${event.type}`, kind: SpanKind.CONSUMER, attributes }, async () => {
        const outcome: unknown = await handler(decodeEvent(event), source);
        // Nest hands a handler's failure over as an observable.
        if (isObservable(outcome)) await lastValueFrom(outcome, { defaultValue: undefined });
      }),
    );
  }
}
