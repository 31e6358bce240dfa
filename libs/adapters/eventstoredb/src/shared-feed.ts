import type { Position, StoredEvent } from '#libs/ports';

const KEPT_EVENTS = 2048;
/** Dropping any moves all that stay, which would cost more than decoding a small batch. */
const DROPPED_AT_ONCE = 256;

/** The newest events of one subscription on the server, for every reader in this process that keeps up. */
export class SharedFeed {
  private readonly events: StoredEvent[] = [];
  private readonly sleepers = new Set<() => void>();
  private readonly stopping = new AbortController();
  /** The position before the oldest kept event. Undefined before the feed begins and after it fails. */
  private start: Position | undefined;
  /** Settles once `holds` can be believed. */
  readonly begun: Promise<void>;

  constructor(
    head: () => Promise<Position>,
    follow: (after: Position, signal: AbortSignal) => AsyncIterable<StoredEvent[]>,
  ) {
    this.begun = head().then(
      (position) => {
        if (this.hasStopped) return;
        this.start = position;
        void this.pump(follow(position, this.stopping.signal));
      },
      () => this.stop(),
    );
  }

  get hasStopped(): boolean {
    return this.stopping.signal.aborted;
  }

  /** Whether every event after that position is here or yet to come. */
  holds(after: Position): boolean {
    return this.start !== undefined && after >= this.start;
  }

  hasSeen(position: Position): boolean {
    return position <= (this.events.at(-1)?.position ?? this.start ?? '');
  }

  /** Ends when aborted, and when the reader has fallen behind what is kept. */
  async *follow(from: Position, limit: number, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    let after = from;
    let wake = (): void => undefined;
    const rouse = (): void => wake();
    this.sleepers.add(rouse);
    signal.addEventListener('abort', rouse);
    try {
      while (!signal.aborted && this.holds(after)) {
        const first = this.events.findLastIndex(({ position }) => position <= after) + 1;
        const batch = this.events.slice(first, first + limit);
        after = batch.at(-1)?.position ?? after;
        if (batch.length > 0) yield batch;
        else await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      this.sleepers.delete(rouse);
      signal.removeEventListener('abort', rouse);
    }
  }

  stop(): void {
    this.stopping.abort();
    this.start = undefined;
    for (const rouse of this.sleepers) rouse();
  }

  private async pump(batches: AsyncIterable<StoredEvent[]>): Promise<void> {
    try {
      for await (const batch of batches) {
        if (this.hasStopped) return;
        this.events.push(...batch);
        if (this.events.length >= KEPT_EVENTS + DROPPED_AT_ONCE) {
          this.start = this.events.splice(0, this.events.length - KEPT_EVENTS).at(-1)?.position;
        }
        for (const rouse of this.sleepers) rouse();
      }
    } catch {
      // Each reader goes back to a subscription of its own, and meets the cause there.
    } finally {
      this.stop();
    }
  }
}
