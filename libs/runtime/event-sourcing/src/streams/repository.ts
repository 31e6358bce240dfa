import { randomUUID } from 'node:crypto';
import {
  type DomainEvent,
  encodeEvent,
  encodeMetadata,
  type EventMetadata,
  formatToWrite,
  type IdempotencyMark,
} from '#libs/contracts';
import {
  backoffMs,
  type Clock,
  currentContext,
  exactTime,
  existing,
  KeyedMutex,
  pause,
  Unavailable,
} from '#libs/kernel';
import { RevisionConflict } from '#libs/ports';
import { inSpan, SpanKind } from '#libs/runtime/telemetry';
import { applyEvent, type LoadedStream } from './loaded-stream.js';
import type { StreamStore } from './stream-store.js';

const MAX_CONFLICTS = 12;

/** May be run several times, also on an outdated state. `headHash` is the hash of its last event. */
export type Decide<State, Event> = (state: State | undefined, headHash: string) => Event[];

/** Called for each event that this process appends, with the states before and after the append. */
export type Observer<State, Event> = (
  event: Event,
  before: State | undefined,
  after: State,
) => void;

/** Repeats the work while other writers get in first. */
export async function retryOnConflict<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let conflicts = 1; ; conflicts++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof RevisionConflict)) throw error;
      if (conflicts === MAX_CONFLICTS) throw new Unavailable('event stream', { cause: error });
      await pause(backoffMs(conflicts, 2, 200));
    }
  }
}

/** Loads, decides and appends for one category of stream, checking and extending the hash chain. */
export class Repository<State, Event extends DomainEvent> {
  private readonly mutex = new KeyedMutex();

  constructor(
    private readonly streams: StreamStore<State, Event>,
    private readonly clock: Clock,
    private readonly observe?: Observer<State, Event>,
  ) {}

  /** Never stale: the cache only saves reading old events again. */
  async load(id: string): Promise<State | undefined> {
    return (await this.loadStream(id)).state;
  }

  /**
   * A state that has the event at that revision, with no read if this process has one already. It
   * may lack later events, so it is only for facts that they cannot change.
   */
  async loadAtLeast(id: string, revision: number): Promise<State | undefined> {
    const cached = this.streams.cached(id);
    return cached.revision >= revision ? cached.state : this.load(id);
  }

  /** What this process last saw, with no read. It may be stale, or missing. */
  cached(id: string): State | undefined {
    return this.streams.cached(id).state;
  }

  /** Resolves with the state after the decision, once its events are durable. */
  execute(id: string, decide: Decide<State, Event>): Promise<State | undefined> {
    return this.mutex.run(id, async () => {
      const after =
        (await this.appendFromCache(id, decide)) ??
        (await retryOnConflict(async () => {
          const before = await this.loadStream(id);
          return this.append(id, before, decide(before.state, before.hash));
        }));
      return after.state;
    });
  }

  /**
   * Decides on the cached state, which the append's expected revision proves to be the latest.
   * A refusal or a decision to do nothing has no such proof, so the stream has to be read for those.
   */
  private async appendFromCache(
    id: string,
    decide: Decide<State, Event>,
  ): Promise<LoadedStream<State> | undefined> {
    const before = this.streams.cached(id);
    let events: Event[];
    try {
      events = decide(before.state, before.hash);
    } catch {
      return undefined;
    }
    if (events.length === 0) return undefined;
    return this.append(id, before, events).catch((error: unknown) => {
      if (error instanceof RevisionConflict) return undefined;
      throw error;
    });
  }

  /** `execute`, for a stream that must exist. */
  async update(id: string, decide: (state: State, headHash: string) => Event[]): Promise<State> {
    return existing(await this.execute(id, (state, headHash) => decide(existing(state), headHash)));
  }

  /** The stream before its first event, and after each. It reads all of it, so not for long ones. */
  history(id: string): Promise<LoadedStream<State>[]> {
    return this.streams.history(id);
  }

  /** So many events from that revision on, which a load must have shown to exist. */
  read(id: string, from: number, count: number): Promise<Event[]> {
    return this.streams.events(id, from, count);
  }

  /** For a decision that has to read something else between loading and `append`. */
  loadStream(id: string): Promise<LoadedStream<State>> {
    return this.streams.load(id);
  }

  /**
   * Rejects with `RevisionConflict` if the stream has moved on since `before`. After `Unavailable` the
   * events may still be stored, even seconds later, unless another append takes their revision first.
   */
  async append(
    id: string,
    before: LoadedStream<State>,
    events: Event[],
    idempotency?: IdempotencyMark,
  ): Promise<LoadedStream<State>> {
    if (events.length === 0) return before;
    const { category } = this.streams.fold;
    const stream = this.streams.streamOf(id);
    const attributes = { 'itpay.stream': stream, 'itpay.events': events.map(({ type }) => type) };
    const after = await inSpan(
      { name: `append ${category}`, kind: SpanKind.PRODUCER, attributes },
      () => this.write(id, before, events, idempotency),
    );
    for (const event of events) this.observe?.(event, before.state, existing(after.state));
    return after;
  }

  private async write(
    id: string,
    before: LoadedStream<State>,
    events: Event[],
    idempotency?: IdempotencyMark,
  ): Promise<LoadedStream<State>> {
    const { recordedAt, actor, correlationId, causationId, traceparent } = this.metadataFor(before);
    const stream = this.streams.streamOf(id);
    let after = before;
    // Folding first means that an event which its own stream cannot take is never stored.
    const records = events.map((event) => {
      const record = {
        stream,
        revision: after.revision + 1,
        id: randomUUID(),
        type: event.type,
        data: encodeEvent(event),
        metadata: encodeMetadata({
          recordedAt,
          actor,
          correlationId,
          causationId,
          traceparent,
          idempotency,
          previousHash: after.hash,
          format: formatToWrite(event.type),
        }),
        position: '',
      };
      after = applyEvent(this.streams.fold, after, record);
      return record;
    });
    await this.streams.append(id, before, records, after);
    return after;
  }

  private metadataFor({ last }: LoadedStream<State>): Omit<EventMetadata, 'previousHash'> {
    const context = currentContext();
    const isCaused = context?.correlationId !== undefined && context.correlationId !== '';
    const cause = isCaused ? context : last?.metadata;
    return {
      recordedAt: exactTime(this.clock.now()),
      actor: context?.actor ?? 'operator',
      correlationId: cause?.correlationId ?? '',
      causationId: isCaused ? context.causationId : last?.id,
      traceparent: context?.traceparent ?? cause?.traceparent,
    };
  }
}
