import { LogTail } from '#libs/adapters/common';
import { backoffMs, type Logger, pause, Unavailable } from '#libs/kernel';
import { LOG_START, type Position, type StoredEvent } from '#libs/ports';
import { BATCH_EVENTS, ServerSubscription } from './server-subscription.js';
import type { Leader } from './leader.js';
import type { LogExtent } from './log-extent.js';
import { isSystemType, type Namespace } from './namespace.js';
import { logPositionOf } from './positions.js';

const FIRST_RETRY_MS = 25;
const LONGEST_RETRY_MS = 500;

/** Catch-up subscriptions that outlast outages, each resuming after the last event it yielded. */
export class Subscriptions {
  private readonly interrupted = new Set<symbol>();
  /** Those that went silent, and have not been heard from since. */
  private readonly silent = new Map<symbol, Unavailable>();
  private shared: { tail: Promise<LogTail | undefined>; stopping: AbortController } | undefined;
  private readers = 0;

  constructor(
    private readonly leader: Leader,
    private readonly namespace: Namespace,
    private readonly extent: LogExtent,
    private readonly logger: Logger,
  ) {}

  /** Throws while a subscription is silent, and renewing it has not helped. */
  probe(): void {
    for (const silence of this.silent.values()) throw silence;
  }

  /** A reader catches up alone, and then shares one subscription with the others that have. */
  async *follow(start: Position, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    if (start !== LOG_START) logPositionOf(start);
    let after = start;
    this.readers += 1;
    try {
      let tail = await this.sharedTail();
      // Only a subscription of its own checks a position that the shared one has not reached.
      if (tail && after > tail.end) tail = undefined;
      while (!signal.aborted) {
        for await (const batch of tail?.follow(after, signal) ?? []) {
          after = batch.at(-1)?.position ?? after;
          yield batch;
        }
        for await (const batch of this.followAlone(after, signal)) {
          after = batch.at(-1)?.position ?? after;
          yield batch;
          tail = await this.sharedTail();
          if (tail?.covers(after)) break;
        }
      }
    } finally {
      this.readers -= 1;
      if (this.readers === 0) this.shared?.stopping.abort();
    }
  }

  /** The tail that the shared subscription fills. Undefined if that cannot be started now. */
  private sharedTail(): Promise<LogTail | undefined> {
    if (this.shared?.stopping.signal.aborted === false) return this.shared.tail;
    const stopping = new AbortController();
    this.shared = { tail: this.startTail(stopping), stopping };
    return this.shared.tail;
  }

  private async startTail(stopping: AbortController): Promise<LogTail | undefined> {
    try {
      const tail = new LogTail(await this.extent.head(), BATCH_EVENTS);
      void this.fill(tail, stopping);
      return tail;
    } catch {
      stopping.abort();
      return undefined;
    }
  }

  private async fill(tail: LogTail, stopping: AbortController): Promise<void> {
    try {
      for await (const batch of this.followAlone(tail.end, stopping.signal)) {
        tail.append(batch.map((event) => ({ event, bytes: 0 })));
      }
    } catch {
      // Each reader goes back to a subscription of its own, and meets the cause there.
    }
    stopping.abort();
    tail.close();
  }

  private async *followAlone(start: Position, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    const self = Symbol('subscription');
    const isWanted = (): boolean => !signal.aborted;
    let after = start;
    let failures = 0;
    try {
      while (isWanted()) {
        let subscription: ServerSubscription | undefined;
        try {
          subscription = await this.open(after, signal);
          void subscription
            .failIfSilent(async () => (await this.extent.head()) > after)
            .then((silence) => silence && this.silent.set(self, silence));
          for (;;) {
            const events = (await subscription.next())
              .filter(({ type }) => !isSystemType(type))
              .map((event) => this.namespace.storedEvent(event));
            failures = 0;
            this.noteResumed(self);
            after = events.at(-1)?.position ?? after;
            if (events.length > 0) yield events;
          }
        } catch (error) {
          if (!isWanted()) return;
          if (!(error instanceof Unavailable) || this.leader.isClosed) throw error;
          this.noteInterrupted(self, error);
        } finally {
          subscription?.stop();
        }
        await pause(backoffMs(++failures, FIRST_RETRY_MS, LONGEST_RETRY_MS), signal);
      }
    } finally {
      this.interrupted.delete(self);
      this.silent.delete(self);
    }
  }

  private async open(after: Position, signal: AbortSignal): Promise<ServerSubscription> {
    const from = await this.extent.skipForeign(after);
    return this.leader.call((client, _, retired) =>
      Promise.resolve(
        new ServerSubscription(client, this.namespace.prefix, from, [signal, retired]),
      ),
    );
  }

  /** An outage lasts from the first subscription's interruption until the last one has resumed. */
  private noteInterrupted(subscription: symbol, error: Unavailable): void {
    if (this.interrupted.size === 0) {
      this.logger.warn({ err: error }, 'Lost the event store; subscriptions will resume with it');
    }
    this.interrupted.add(subscription);
  }

  private noteResumed(subscription: symbol): void {
    this.silent.delete(subscription);
    if (this.interrupted.delete(subscription) && this.interrupted.size === 0) {
      this.logger.info({}, 'Subscriptions to the event store have resumed');
    }
  }
}
