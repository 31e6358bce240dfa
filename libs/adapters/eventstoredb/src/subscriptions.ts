import { backoffMs, type Logger, pause, Unavailable } from '#libs/kernel';
import { LOG_START, type Position, type StoredEvent } from '#libs/ports';
import { BATCH_EVENTS, Feed } from './feed.js';
import type { Leader } from './leader.js';
import type { LogExtent } from './log-extent.js';
import { isSystemType, type Namespace } from './namespace.js';
import { logPositionOf } from './positions.js';
import { SharedFeed } from './shared-feed.js';

const FIRST_RETRY_MS = 25;
const LONGEST_RETRY_MS = 500;

/** Catch-up subscriptions that outlast outages, each resuming after the last event it yielded. */
export class Subscriptions {
  private readonly interrupted = new Set<symbol>();
  /** Those that went silent, and have not been heard from since. */
  private readonly silent = new Map<symbol, Unavailable>();
  private shared: SharedFeed | undefined;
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
      const first = this.sharedFeed();
      await first.begun;
      // Only a subscription of its own checks a position that the shared one has not seen.
      let shared = first.hasSeen(after) ? first : undefined;
      while (!signal.aborted) {
        for await (const batch of shared?.follow(after, BATCH_EVENTS, signal) ?? []) {
          after = batch.at(-1)?.position ?? after;
          yield batch;
        }
        for await (const batch of this.followAlone(after, signal)) {
          after = batch.at(-1)?.position ?? after;
          yield batch;
          shared = this.sharedFeed();
          if (shared.holds(after)) break;
        }
      }
    } finally {
      this.readers -= 1;
      if (this.readers === 0) this.shared?.stop();
    }
  }

  private sharedFeed(): SharedFeed {
    if (this.shared && !this.shared.hasStopped) return this.shared;
    return (this.shared = new SharedFeed(
      () => this.extent.head(),
      (after, signal) => this.followAlone(after, signal),
    ));
  }

  private async *followAlone(start: Position, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    const self = Symbol('subscription');
    const isWanted = (): boolean => !signal.aborted;
    let after = start;
    let failures = 0;
    try {
      while (isWanted()) {
        let feed: Feed | undefined;
        try {
          feed = await this.open(after, signal);
          void feed
            .failIfSilent(async () => (await this.extent.head()) > after)
            .then((silence) => silence && this.silent.set(self, silence));
          for (;;) {
            const events = (await feed.next())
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
          feed?.stop();
        }
        await pause(backoffMs(++failures, FIRST_RETRY_MS, LONGEST_RETRY_MS), signal);
      }
    } finally {
      this.interrupted.delete(self);
      this.silent.delete(self);
    }
  }

  private async open(after: Position, signal: AbortSignal): Promise<Feed> {
    const from = await this.extent.skipForeign(after);
    return this.leader.call((client, _, retired) =>
      Promise.resolve(new Feed(client, this.namespace.prefix, from, [signal, retired])),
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
