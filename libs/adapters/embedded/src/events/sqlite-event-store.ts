import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { existing, inStep } from '#libs/kernel';
import {
  EventStore,
  type NewEvent,
  NO_STREAM,
  type Position,
  RevisionConflict,
  type StoredEvent,
} from '#libs/ports';
import { type Database, plannedOnce, type Statement } from '../sqlite/database.js';
import type { Writer } from '../sqlite/writer.js';
import {
  decodeEvent,
  type EncodedEvent,
  encodeEvent,
  type EventColumns,
  positionOf,
  rowOf,
  sequenceOf,
  sizeOf,
} from './event-rows.js';
import { type Entry, LogTail } from './log-tail.js';

/** More than a busy turn appends, so that a reader which takes a batch every few turns keeps up. */
const BATCH_EVENTS = 1024;
/** Each reader that is catching up parses its own copy, so its batches are smaller. */
const STORED_BATCH_EVENTS = 256;
const KNOWN_STREAMS = 10_000;
const KNOWN_SIZE = 8 * 1024 * 1024;
const BATCH_SIZE = 1024 * 1024;

/** Any revision but the stream's next becomes null, for which the row is ignored. */
const INSERT_IF_NEXT = plannedOnce(`
  INSERT OR IGNORE INTO events (stream, revision, id, type, data, metadata) VALUES (
    ?1, (SELECT ?2 WHERE ?2 = (SELECT coalesce(max(revision) + 1, 0) FROM events WHERE stream = ?1)),
    ?3, ?4, ?5, ?6)`);

/** Must be the database's only writer: it hears of no commits but its own. */
export class SqliteEventStore extends EventStore implements AsyncDisposable {
  private readonly selectStream: Statement<EventColumns>;
  private readonly selectAfter: Statement<EventColumns>;
  /** The last event that the writer has reported. A query may see later ones, and must not. */
  private lastSequence: number;
  /** Most reads ask for a stream from its last event on. For one that the tail lacks, these answer. */
  private readonly ends = new LRUCache<string, { last?: StoredEvent }>({
    max: KNOWN_STREAMS,
    maxSize: KNOWN_SIZE,
  });
  private readonly tail = new LogTail();
  private readonly sleepers = new Set<() => void>();
  private isOpen = true;

  constructor(
    private readonly database: Database,
    private readonly writer: Writer,
  ) {
    super();
    this.selectStream = database.prepareForArrays(
      'SELECT * FROM events WHERE stream = ? AND revision >= ? AND +sequence <= ? ORDER BY revision',
    );
    this.selectAfter = database.prepareForArrays(
      `SELECT * FROM events WHERE sequence > ? AND sequence <= ?
       ORDER BY sequence LIMIT ${STORED_BATCH_EVENTS}`,
    );
    const last = database.prepare<{ last: number | null }>('SELECT max(sequence) last FROM events');
    this.lastSequence = last.get()?.last ?? 0;
  }

  async append(stream: string, expectedRevision: number, events: NewEvent[]): Promise<void> {
    // Encoded before it joins a group, so that data which is not JSON fails this append alone.
    const encoded = events.map(encodeEvent);
    const first = expectedRevision + 1;
    const sequences = await this.writer.write({
      sql: INSERT_IF_NEXT,
      isChain: true,
      rows: encoded.map(({ id, type, data, metadata }, at) => {
        return [stream, first + at, id, type, data, metadata];
      }),
    });
    if (sequences.length > 0) {
      this.publish(
        events.map(({ id, type, data, metadata }, at) => {
          const sequence = existing(sequences[at]);
          const position = positionOf(sequence);
          const event = { id, type, data, metadata, stream, revision: first + at, position };
          return { sequence, size: sizeOf(existing(encoded[at])), event };
        }),
      );
    } else if (!(await this.holdsAlready(stream, expectedRevision, encoded))) {
      throw new RevisionConflict(stream, expectedRevision);
    }
  }

  read(stream: string, fromRevision: number): Promise<StoredEvent[]> {
    const recent = this.isOpen ? this.tail.read(stream, fromRevision) : undefined;
    if (recent) return Promise.resolve(recent);
    const end = this.ends.get(stream);
    if (end && fromRevision >= (end.last?.revision ?? NO_STREAM)) {
      return Promise.resolve(end.last?.revision === fromRevision ? [end.last] : []);
    }
    return this.database.attempt(() => {
      const rows = this.selectStream.all(stream, fromRevision, this.lastSequence).map(rowOf);
      const events = rows.map(decodeEvent);
      const lastRow = rows.at(-1);
      if (lastRow) this.ends.set(stream, { last: events.at(-1) }, { size: sizeOf(lastRow) });
      else if (fromRevision === 0) this.ends.set(stream, {}, { size: 1 });
      return events;
    });
  }

  async *subscribe(after: Position, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    let sequence = sequenceOf(after);
    let wake = (): void => undefined;
    const stop = (): void => wake();
    const mayWaitAt = (head: number): boolean =>
      this.lastSequence === head && this.isOpen && !signal.aborted;
    signal.addEventListener('abort', stop);
    try {
      while (!signal.aborted) {
        const head = this.lastSequence;
        const batch = await this.database.attempt(() => this.batchAfter(sequence));
        const last = batch.at(-1);
        if (last) {
          sequence = sequenceOf(last.position);
          yield batch;
        }
        // Reads are synchronous, so a long catch-up would otherwise starve everything else.
        if (last && sequence < head) await setImmediate();
        else if (mayWaitAt(head)) {
          await new Promise<void>((resolve) => this.sleepers.add((wake = resolve)));
          await inStep();
        }
      }
    } finally {
      this.sleepers.delete(wake);
      signal.removeEventListener('abort', stop);
    }
  }

  head(): Promise<Position> {
    return this.database.attempt(() => positionOf(this.lastSequence));
  }

  /** Commits the waiting appends and closes the database. Subscribers wake to find it closed. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.writer[Symbol.asyncDispose]();
    this.database[Symbol.dispose]();
    this.isOpen = false;
    this.ends.clear();
    this.wakeSubscribers();
  }

  /** Takes the entries of one append. */
  private publish(entries: Entry[]): void {
    const { event, sequence, size } = existing(entries.at(-1));
    if (this.ends.has(event.stream)) this.ends.set(event.stream, { last: event }, { size });
    this.lastSequence = sequence;
    this.tail.extend(entries);
    this.wakeSubscribers();
  }

  /** True for a repeat, and for an append of nothing to a stream that is where it was expected. */
  private async holdsAlready(
    stream: string,
    expectedRevision: number,
    events: EncodedEvent[],
  ): Promise<boolean> {
    if (events.length === 0) {
      const stored = await this.read(stream, Math.max(0, expectedRevision));
      return (stored.at(-1)?.revision ?? NO_STREAM) === expectedRevision;
    }
    const stored = await this.read(stream, expectedRevision + 1);
    return events.every(({ id }, at) => stored[at]?.id === id);
  }

  private wakeSubscribers(): void {
    for (const wake of this.sleepers) wake();
    this.sleepers.clear();
  }

  private batchAfter(sequence: number): StoredEvent[] {
    const batch: StoredEvent[] = [];
    let size = 0;
    for (const entry of this.tail.after(sequence, BATCH_EVENTS) ?? this.stored(sequence)) {
      batch.push(entry.event);
      size += entry.size;
      if (size >= BATCH_SIZE) break;
    }
    return batch;
  }

  private *stored(after: number): Iterable<Entry> {
    for (const columns of this.selectAfter.iterate(after, this.lastSequence)) {
      const row = rowOf(columns);
      yield { sequence: row.sequence, size: sizeOf(row), event: decodeEvent(row) };
    }
  }
}
