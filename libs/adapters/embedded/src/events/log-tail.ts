import type { StoredEvent } from '#libs/event-store';
import { decodeEvent, type EventRow, sizeOf } from './event-rows.js';

const MAX_EVENTS = 4096;
const MAX_SIZE = 4 * 1024 * 1024;
const KEPT_SHARE = 7 / 8;

/** A row, parsed the first time that it is asked for. */
export class Entry {
  private parsed: StoredEvent | undefined;

  constructor(readonly row: EventRow) {}

  get event(): StoredEvent {
    return (this.parsed ??= decodeEvent(this.row));
  }
}

/** The newest events, kept so that their readers share one parsed copy and make no query. */
export class LogTail {
  private readonly entries: Entry[] = [];
  private readonly byStream = new Map<string, Entry[]>();
  private size = 0;

  /** Takes the rows that directly follow those it has. */
  extend(rows: EventRow[]): void {
    for (const row of rows) {
      const entry = new Entry(row);
      this.entries.push(entry);
      this.size += sizeOf(row);
      const ofStream = this.byStream.get(row.stream);
      if (ofStream) ofStream.push(entry);
      else this.byStream.set(row.stream, [entry]);
    }
    if (this.entries.length > MAX_EVENTS || this.size > MAX_SIZE) this.trim();
  }

  /** By a good part at once, since it moves every entry that stays. */
  private trim(): void {
    let dropped = 0;
    for (const { row } of this.entries) {
      if (
        this.entries.length - dropped <= KEPT_SHARE * MAX_EVENTS &&
        this.size <= KEPT_SHARE * MAX_SIZE
      )
        break;
      this.size -= sizeOf(row);
      dropped += 1;
      const ofStream = this.byStream.get(row.stream);
      if (ofStream?.length === 1) this.byStream.delete(row.stream);
      else ofStream?.shift();
    }
    this.entries.splice(0, dropped);
  }

  /** Up to `limit` entries after that one, or undefined if the tail does not reach back so far. */
  after(sequence: number, limit: number): Entry[] | undefined {
    const start = sequence + 1 - (this.entries[0]?.row.sequence ?? Infinity);
    return start < 0 ? undefined : this.entries.slice(start, start + limit);
  }

  /** The stream from that revision on, or undefined if the tail does not reach back so far. */
  read(stream: string, fromRevision: number): StoredEvent[] | undefined {
    const entries = this.byStream.get(stream);
    const start = fromRevision - (entries?.[0]?.row.revision ?? Infinity);
    return start < 0 ? undefined : entries?.slice(start).map(({ event }) => event);
  }
}
