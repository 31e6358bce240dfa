import type { Logger } from '#libs/kernel';
import {
  EventStore,
  HistoryMissing,
  type NewEvent,
  type Position,
  RevisionConflict,
  type StoredEvent,
} from '#libs/ports';
import { appendRequest } from './append-request.js';
import { parseConnectionString } from './connection-string.js';
import { Leader } from './leader.js';
import { LogExtent } from './log-extent.js';
import { readLastEntry } from './log-scan.js';
import { Namespace } from './namespace.js';
import { PAGE_EVENTS, readPage } from './reads.js';
import { SharedReads } from './shared-reads.js';
import { Subscriptions } from './subscriptions.js';

/** Less than a whole call's time, which leaves some to ask again when no answer comes. */
const APPEND_ATTEMPT_MS = 2000;

export interface EventStoreDbOptions {
  url: string;
  /** Streams are named `<namespace>.<stream>` on the server. */
  namespace: string;
  logger: Logger;
}

/** Connects on first use, so a service can start while the server is down. */
export function openEventStoreDb({ url, namespace, logger }: EventStoreDbOptions): EventStoreDb {
  const leader = new Leader(parseConnectionString(url), logger);
  return new EventStoreDb(leader, new Namespace(namespace), logger);
}

export class EventStoreDb extends EventStore {
  private readonly extent: LogExtent;
  private readonly subscriptions: Subscriptions;
  private readonly reads = new SharedReads<StoredEvent[]>();

  constructor(
    private readonly leader: Leader,
    private readonly namespace: Namespace,
    logger: Logger,
  ) {
    super();
    this.extent = new LogExtent(leader, namespace.prefix);
    this.subscriptions = new Subscriptions(leader, namespace, this.extent, logger);
  }

  /** Safe to repeat, as the server knows the same ids at the same revision for a repeat. */
  async append(stream: string, expectedRevision: number, events: NewEvent[]): Promise<void> {
    const request = appendRequest(this.namespace.streamId(stream), expectedRevision, events);
    const outcome = await this.leader.call(
      (client, options) => client.append(request, options),
      APPEND_ATTEMPT_MS,
    );
    if (outcome === 'conflict') throw new RevisionConflict(stream, expectedRevision);

    // A soft-deleted stream passes for an absent one, and then numbers on from its old events.
    if (outcome !== expectedRevision + events.length) throw new HistoryMissing(stream, 'deleted');
  }

  read(stream: string, fromRevision: number): Promise<StoredEvent[]> {
    return this.reads.run(`${fromRevision} ${stream}`, () => this.readPages(stream, fromRevision));
  }

  private async readPages(stream: string, fromRevision: number): Promise<StoredEvent[]> {
    const streamId = this.namespace.streamId(stream);
    const events: StoredEvent[] = [];
    for (;;) {
      const from = fromRevision + events.length;
      const page = await this.leader.call((client, options) =>
        readPage(client, options, streamId, BigInt(from)),
      );
      if (page === 'absent' && events.length === 0) return [];
      if (typeof page === 'string') throw new HistoryMissing(stream, 'deleted');
      // The server passes over hidden events without a word, even if that leaves none.
      const hasGap = page.some(({ revision }, index) => Number(revision) !== from + index);
      if (hasGap || from + page.length === 0) throw new HistoryMissing(stream, 'truncated');
      for (const event of page) events.push(this.namespace.storedEvent(event));
      if (page.length < PAGE_EVENTS) return events;
    }
  }

  /** Waits out outages. Rejects with `Unavailable` only once the store is closed. */
  subscribe(after: Position, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    return this.subscriptions.follow(after, signal);
  }

  head(): Promise<Position> {
    return this.extent.head();
  }

  /** Shows that a leader answers and lets us read its log, and that no subscription is stuck. */
  async probe(): Promise<void> {
    await this.leader.call(readLastEntry);
    this.subscriptions.probe();
  }

  /** Ends the subscriptions, and lets calls in flight finish or time out. */
  close(): Promise<void> {
    return this.leader.close();
  }
}
