import { setImmediate } from 'node:timers/promises';
import { decodeEvent, decodeMetadata, type Fold, streamName } from '#libs/contracts';
import { SharedReads } from '#libs/kernel';
import {
  type EventStore,
  HistoryMissing,
  type NewEvent,
  RevisionConflict,
  type StoredEvent,
} from '#libs/ports';
import { eventHash, isDamage } from './hash-chain.js';
import { applyEvent, EMPTY_STREAM, type LoadedStream } from './loaded-stream.js';
import type { Snapshots } from './snapshots.js';
import { StreamCache } from './stream-cache.js';

/** How many events a read asks for, and how far apart a stream's snapshots are. */
export const PAGE_EVENTS = 100;

/** One fold's streams in the event store, behind a cache and snapshots. Its repositories share it. */
export class StreamStore<State, Event> {
  private cache = new StreamCache<State>();
  private readonly loads = new SharedReads((id) => this.read(id));

  constructor(
    readonly fold: Fold<State, Event>,
    private readonly store: EventStore,
    private readonly onDamage: (stream: string) => void,
    private readonly snapshots?: Snapshots,
  ) {}

  streamOf(id: string): string {
    return streamName(this.fold.category, id);
  }

  cached(id: string): LoadedStream<State> {
    return this.cache.get(id);
  }

  /** Work under way keeps the old cache, so nothing that it has read reaches the new one. */
  dropCache(): void {
    this.cache = new StreamCache();
  }

  load(id: string): Promise<LoadedStream<State>> {
    return this.loads.read(id);
  }

  /** The stream before its first event, and after each. */
  async history(id: string): Promise<LoadedStream<State>[]> {
    const { cache } = this;
    const cached = cache.get(id);
    try {
      const events = await this.store.read(this.streamOf(id), 0);
      cache.assertStillStored(cached, events[cached.revision]);
      let loaded: LoadedStream<State> = EMPTY_STREAM;
      const states = events.map((event) => (loaded = applyEvent(this.fold, loaded, event)));
      cache.set(id, loaded);
      return [EMPTY_STREAM, ...states];
    } catch (error) {
      throw this.reportIfDamage(id, error);
    }
  }

  async events(id: string, from: number, limit: number): Promise<Event[]> {
    const stream = this.streamOf(id);
    try {
      let stored = await this.store.read(stream, from, limit);
      if (stored.length < limit) {
        // Rejects with `Unavailable` while a new leader lags, which is no damage.
        await this.readPage(this.cache, id, this.cache.get(id));
        stored = await this.store.read(stream, from, limit);
      }
      if (stored.length < limit || stored[0]?.revision !== from) {
        throw new HistoryMissing(stream, 'truncated');
      }
      return stored.map((event) => decodeEvent(event) as Event);
    } catch (error) {
      throw this.reportIfDamage(id, error);
    }
  }

  /** Stores the events that lead from `before` to `after`. */
  async append(
    id: string,
    before: LoadedStream<State>,
    events: NewEvent[],
    after: LoadedStream<State>,
  ): Promise<void> {
    const { cache } = this;
    const stream = this.streamOf(id);
    // A restored stream may have reached that revision again, by other events.
    if (!cache.hasIssued(before)) throw new RevisionConflict(stream, before.revision);
    try {
      await this.store.append(stream, before.revision, events);
    } catch (error) {
      if (error instanceof RevisionConflict) cache.noteConflict(id, before.revision);
      throw this.reportIfDamage(id, error);
    }
    cache.set(id, after);
    if (pagesIn(after) > pagesIn(before)) this.snapshots?.save(this.fold, stream, after);
  }

  private async read(id: string): Promise<LoadedStream<State>> {
    const { cache } = this;
    const conflict = cache.conflictOf(id);
    try {
      const page = await this.readPage(cache, id, cache.get(id));
      const loaded = page.isLast ? page.loaded : await this.readRest(cache, id, page.loaded);
      if (conflict && cache.staysHidden(id, conflict, loaded.revision)) {
        throw new HistoryMissing(this.streamOf(id), 'truncated');
      }
      return loaded;
    } catch (error) {
      throw this.reportIfDamage(id, error);
    }
  }

  private async readPage(
    cache: StreamCache<State>,
    id: string,
    known: LoadedStream<State>,
  ): Promise<{ loaded: LoadedStream<State>; isLast: boolean }> {
    // From the last event known, since an empty answer is also what a deleted stream gives.
    const from = Math.max(0, known.revision);
    const events = await this.store.read(this.streamOf(id), from, PAGE_EVENTS);
    cache.assertStillStored(known, events[0]);
    const loaded = (known.last ? events.slice(1) : events).reduce(
      (before, event) => applyEvent(this.fold, before, event),
      known,
    );
    if (loaded !== known) cache.set(id, loaded);
    return { loaded, isLast: events.length < PAGE_EVENTS };
  }

  private async readRest(
    cache: StreamCache<State>,
    id: string,
    known: LoadedStream<State>,
  ): Promise<LoadedStream<State>> {
    const start = await this.skipToSnapshot(id, known);
    cache.set(id, start);
    let page = { loaded: start, isLast: false };
    while (!page.isLast) {
      // The embedded store answers at once, so other requests would get no turn.
      await setImmediate();
      page = await this.readPage(cache, id, page.loaded);
    }
    const { loaded } = page;
    if (pagesIn(loaded) > pagesIn(start) || start === known) {
      this.snapshots?.save(this.fold, this.streamOf(id), loaded);
    }
    return loaded;
  }

  /** The snapshot, if it is further on and the stream still has the event at which it was taken. */
  private async skipToSnapshot(
    id: string,
    known: LoadedStream<State>,
  ): Promise<LoadedStream<State>> {
    const stream = this.streamOf(id);
    const snapshot = await this.snapshots?.find(this.fold, stream);
    if (!snapshot || snapshot.revision < known.revision) return known;
    const [own]: (StoredEvent | undefined)[] = await this.store.read(stream, snapshot.revision, 1);
    if (!own || eventHash(own) !== snapshot.hash) return known;
    return { ...snapshot, last: { stream, id: own.id, metadata: decodeMetadata(own.metadata) } };
  }

  private reportIfDamage(id: string, error: unknown): unknown {
    if (isDamage(error)) this.onDamage(this.streamOf(id));
    return error;
  }
}

function pagesIn({ revision }: LoadedStream<unknown>): number {
  return Math.floor((revision + 1) / PAGE_EVENTS);
}
