import type { StoredEvent } from '#libs/ports';

const MAX_EVENTS = 4096;
const MAX_SIZE = 4 * 1024 * 1024;
const KEPT_SHARE = 7 / 8;

export interface Entry {
  sequence: number;
  size: number;
  event: StoredEvent;
}

/** The newest events, kept so that their readers share one copy and make no query. */
export class LogTail {
  private readonly entries: Entry[] = [];
  private readonly byStream = new Map<string, StoredEvent[]>();
  private size = 0;

  /** Takes the entries that directly follow those it has. */
  extend(entries: Entry[]): void {
    for (const entry of entries) {
      const { event, size } = entry;
      this.entries.push(entry);
      this.size += size;
      const ofStream = this.byStream.get(event.stream);
      if (ofStream) ofStream.push(event);
      else this.byStream.set(event.stream, [event]);
    }
    if (this.entries.length > MAX_EVENTS || this.size > MAX_SIZE) this.trim();
  }

  /** By a good part at once, since it moves every entry that stays. */
  private trim(): void {
    let dropped = 0;
    for (const { event, size } of this.entries) {
      if (
        this.entries.length - dropped <= KEPT_SHARE * MAX_EVENTS &&
        this.size <= KEPT_SHARE * MAX_SIZE
      )
        break;
      this.size -= size;
      dropped += 1;
      const ofStream = this.byStream.get(event.stream);
      if (ofStream?.length === 1) this.byStream.delete(event.stream);
      else ofStream?.shift();
    }
    this.entries.splice(0, dropped);
  }

  /** Up to `limit` entries after that one, or undefined if the tail does not reach back so far. */
  after(sequence: number, limit: number): Entry[] | undefined {
    const start = sequence + 1 - (this.entries[0]?.sequence ?? Infinity);
    return start < 0 ? undefined : this.entries.slice(start, start + limit);
  }

  /** The stream from that revision on, or undefined if the tail does not reach back so far. */
  read(stream: string, fromRevision: number): StoredEvent[] | undefined {
    const events = this.byStream.get(stream);
    const start = fromRevision - (events?.[0]?.revision ?? Infinity);
    return start < 0 ? undefined : events?.slice(start);
  }
}
