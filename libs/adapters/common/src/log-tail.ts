import { EventEmitter, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { entryOf } from '#libs/kernel';
import type { Position, StoredEvent } from '#libs/ports';

const MAX_EVENTS = 4096;
const MAX_BYTES = 4 * 1024 * 1024;
const BATCH_BYTES = 1024 * 1024;
/** Trimming moves every entry that stays, so it drops an eighth at once. */
const KEPT_SHARE = 7 / 8;

export interface SizedEvent {
  event: StoredEvent;
  /** Zero if it is not known. Then only the number of events is bounded. */
  bytes: number;
}

/** The newest events of the log, in memory, so that readers who keep up share one copy. */
export class LogTail {
  private readonly entries: SizedEvent[] = [];
  private readonly byStream = new Map<string, StoredEvent[]>();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private bytes = 0;
  private isClosed = false;

  constructor(
    /** The position before the oldest event that is kept. */
    private start: Position,
    private readonly batchEvents: number,
  ) {}

  get end(): Position {
    return this.entries.at(-1)?.event.position ?? this.start;
  }

  /** Whether every event after that position is here or yet to come. */
  covers(after: Position): boolean {
    return !this.isClosed && after >= this.start;
  }

  /** Takes the events that directly follow `end`. */
  append(entries: SizedEvent[]): void {
    for (const entry of entries) {
      this.entries.push(entry);
      this.bytes += entry.bytes;
      entryOf(this.byStream, entry.event.stream, () => []).push(entry.event);
    }
    if (this.entries.length > MAX_EVENTS || this.bytes > MAX_BYTES) this.trim();
    this.changes.emit('change');
  }

  /** The stream from that revision on, or undefined if the tail does not reach back so far. */
  read(stream: string, fromRevision: number): StoredEvent[] | undefined {
    const events = this.byStream.get(stream);
    const first = fromRevision - (events?.[0]?.revision ?? Infinity);
    return first < 0 || this.isClosed ? undefined : events?.slice(first);
  }

  /** Ends when aborted, when the tail is closed, and when the reader is behind what is kept. */
  async *follow(from: Position, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    let after = from;
    while (!signal.aborted && this.covers(after)) {
      const first = this.entries.findLastIndex(({ event }) => event.position <= after) + 1;
      const batch = takeBatch(this.entries.slice(first, first + this.batchEvents));
      after = batch.at(-1)?.position ?? after;
      if (batch.length > 0) yield batch;
      else await once(this.changes, 'change', { signal }).catch(() => undefined);
      // Gives other work a turn, and lets the appends of that turn share a batch.
      await setImmediate();
    }
  }

  close(): void {
    this.isClosed = true;
    this.changes.emit('change');
  }

  private trim(): void {
    let dropped = 0;
    for (const { event, bytes } of this.entries) {
      const kept = this.entries.length - dropped;
      if (kept <= KEPT_SHARE * MAX_EVENTS && this.bytes <= KEPT_SHARE * MAX_BYTES) break;
      dropped += 1;
      this.bytes -= bytes;
      this.start = event.position;
      const ofStream = this.byStream.get(event.stream);
      ofStream?.shift();
      if (ofStream?.length === 0) this.byStream.delete(event.stream);
    }
    this.entries.splice(0, dropped);
  }
}

/** The first events, up to about a mebibyte. */
export function takeBatch(entries: Iterable<SizedEvent>): StoredEvent[] {
  const batch: StoredEvent[] = [];
  let total = 0;
  for (const { event, bytes } of entries) {
    batch.push(event);
    total += bytes;
    if (total >= BATCH_BYTES) break;
  }
  return batch;
}
