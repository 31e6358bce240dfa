import { decodeEvent, FORMAT, formatOf, NewerFormat, streamId, streamName } from '#libs/contracts';
import {
  type Clock,
  exactTime,
  isId,
  type Logger,
  messageOf,
  MINUTE_MS,
  SECOND_MS,
} from '#libs/kernel';
import {
  type EventStore,
  HistoryMissing,
  NO_STREAM,
  type StoredEvent,
  type ViewChange,
  type ViewStore,
} from '#libs/ports';
import { restartsDeletedStream } from '../streams/hash-chain.js';
import { recordedAtOf } from '../streams/recorded-at.js';
import type { Checkpoint, Fence } from './checkpoint.js';
import {
  type Document,
  entriesOf,
  indexChanges,
  ownEntriesOf,
  type Quarantine,
  without,
} from './document.js';
import { type IndexEntry, type Projection, storageOf } from './projection.js';
import { refold, type Seen } from './refold.js';
import { sumChanges } from './sums.js';

/** An event that finds its document gone costs a read, and a stream's events come in bursts. */
const SHORTEST_KEEP_MS = 10 * MINUTE_MS;
/** A rebuild leaves longer streams to the history, which folds them without holding up new events. */
const LONGEST_REFOLD_AHEAD = 256;
/** History passes through states whose timers are long overdue. Most are cleared within this delay. */
const OLD_TIMER_DELAY_MS = 10 * SECOND_MS;

export interface ProjectionPorts {
  store: EventStore;
  views: ViewStore;
  clock: Clock;
  logger: Logger;
}

/** `ahead` and `history` are the two readers of a rebuild. */
export type Phase = 'live' | 'ahead' | 'history';

/** Collects what one commit changes in a projection. */
export class ChangeSet<State extends object, Event> {
  private readonly changes: ViewChange[] = [];
  private readonly quarantined: (Quarantine & { stream: string })[] = [];
  /** The summed entries of each stream that may have other ones than before. */
  private readonly summed = new Map<string, IndexEntry[]>();
  private readonly now: number;
  private deferredTo = Infinity;

  constructor(
    private readonly projection: Projection<State, Event>,
    private readonly ports: ProjectionPorts,
    private readonly phase: Phase = 'live',
  ) {
    this.now = ports.clock.now();
  }

  async documents(ids: string[]): Promise<(Document<State> | undefined)[]> {
    const found = await this.ports.views.get(storageOf(this.projection), ids);
    return found as (Document<State> | undefined)[];
  }

  /** Takes events of the projection's category, in the log's order. */
  async apply(events: StoredEvent[]): Promise<void> {
    const { category } = this.projection.fold;
    const streams = [...Map.groupBy(events, ({ stream }) => streamId(category, stream) ?? '')];
    const documents = await this.documents(streams.map(([id]) => id));
    await Promise.all(streams.map(([id, own], at) => this.applyTo(id, documents[at], own)));
  }

  /** Folds the stream afresh, and resolves with the document that this gives. */
  async refold(
    id: string,
    before: Document<State> | undefined,
    seen: Seen,
  ): Promise<Document<State>> {
    const refolded = await refold(this.projection, this.ports.store, id, seen);
    const { state, last, format, entries, failure } = refolded;
    const kept = before ?? { revision: NO_STREAM };
    if (failure instanceof NewerFormat) {
      this.deferredTo = Math.min(this.deferredTo, failure.format);
      return this.mark(id, before, { ...kept, deferredTo: failure.format });
    }
    const owner = refolded.merchantId ?? this.merchantOf(id, state ?? before?.state);
    const quarantine = failure === undefined ? undefined : this.quarantine(id, failure, owner);
    // With history missing, the document is the best that is known of the stream.
    if (!state || !last)
      return this.mark(id, before, { ...kept, deferredTo: undefined, quarantine });

    const after = { ...this.documentFor(state, last, format), quarantine };
    if (quarantine) after.removeAt = undefined;
    this.store(id, after, [...entries, ...this.entriesIn(before)], []);
    this.setTimer(id, state, true);
    return after;
  }

  /** Stores a document whose state is as it was. It stays for as long as it is marked. */
  mark(id: string, before: Document<State> | undefined, marked: Document<State>): Document<State> {
    const after = { ...marked, removeAt: undefined };
    this.changes.push(
      { kind: 'put', key: id, value: after },
      ...indexChanges('unindex', id, ownEntriesOf(before)),
      ...indexChanges('index', id, ownEntriesOf(after)),
    );
    return after;
  }

  remove(id: string, document: Document<State>): void {
    const leaving = this.entriesIn(document).filter((entry) => entry.leavesWithDocument);
    this.changes.push({ kind: 'remove', key: id }, ...indexChanges('unindex', id, leaving));
  }

  add(change: ViewChange): void {
    this.changes.push(change);
  }

  /** Rejects with `CheckpointMoved`. */
  async commit(fence: Fence, update: Partial<Checkpoint> = {}): Promise<void> {
    const known = 'deferred' in update ? update.deferred : fence.checkpoint.deferred;
    const format = Math.min(known?.format ?? Infinity, this.deferredTo);
    const deferred = this.deferredTo === Infinity ? known : { format, since: this.now };
    const sums = await sumChanges(this.ports.views, storageOf(this.projection), this.summed);
    await fence.commit({ ...update, deferred }, this.changes.concat(sums));
    for (const { stream, reason, merchantId } of this.quarantined) {
      const fields = { projection: this.projection.name, stream, merchantId, reason };
      this.ports.logger.error(fields, 'stream quarantined');
    }
  }

  private async applyTo(
    id: string,
    before: Document<State> | undefined,
    events: StoredEvent[],
  ): Promise<void> {
    const last = events.at(-1);
    if (!last || before?.quarantine || (before?.deferredTo ?? 0) > FORMAT) return;
    if (last.revision <= (before?.revision ?? NO_STREAM)) return;
    if (this.extend(id, before, events)) return;
    if (this.phase === 'ahead' && last.revision > LONGEST_REFOLD_AHEAD) return;
    await this.refold(id, before, last);
  }

  /** Returns false, and changes nothing, unless the events follow on from the document. */
  private extend(id: string, before: Document<State> | undefined, events: StoredEvent[]): boolean {
    const { projection } = this;
    let { revision = NO_STREAM, state, format = 1 } = before ?? {};
    if (format > FORMAT || before?.deferredTo || (before && !state)) return false;
    try {
      const was = [...entriesOf(projection, state), ...ownEntriesOf(before)];
      const hadTimer = state !== undefined && projection.timer?.dueAt(state) !== undefined;
      const unapplied = events.filter((event) => event.revision > revision);
      for (const event of unapplied) {
        if (event.revision !== ++revision || restartsDeletedStream(event)) return false;
        state = projection.fold.evolve(state, decodeEvent(event) as Event);
        format = Math.max(format, formatOf(event));
      }
      const last = unapplied.at(-1);
      if (!state || !last) return false;
      this.store(id, this.documentFor(state, last, format), was, was);
      this.setTimer(id, state, hadTimer);
      return true;
    } catch {
      // The fault may be the document's. If it is the stream's, the refold names it.
      return false;
    }
  }

  private documentFor(state: State, last: StoredEvent, format: number): Document<State> {
    const { keepFinishedMs, timer } = this.projection;
    const document: Document<State> = { revision: last.revision, state };
    if (format > 1) document.format = format;
    if (keepFinishedMs !== undefined && timer?.dueAt(state) === undefined) {
      document.removeAt =
        (recordedAtOf(last) ?? this.now) + Math.max(keepFinishedMs, SHORTEST_KEEP_MS);
    }
    return document;
  }

  /** `possible` are the entries that the indexes may hold now, and `certain` those that they do. */
  private store(
    id: string,
    document: Document<State>,
    possible: IndexEntry[],
    certain: IndexEntry[],
  ): void {
    const entries = entriesOf(this.projection, document.state);
    // Without its document, the history would not know that it has nothing to add.
    const isGone = (document.removeAt ?? Infinity) <= this.now && this.phase !== 'ahead';
    const wanted = isGone
      ? entries.filter((entry) => !entry.leavesWithDocument)
      : [...entries, ...ownEntriesOf(document)];
    const [stale, fresh] = [without(possible, wanted), without(wanted, certain)];
    if (stale.some(isSummed) || fresh.some(isSummed)) this.summed.set(id, wanted.filter(isSummed));
    this.changes.push(
      isGone ? { kind: 'remove', key: id } : { kind: 'put', key: id, value: document },
      ...indexChanges('unindex', id, stale),
      ...indexChanges('index', id, fresh),
    );
  }

  private setTimer(key: string, state: State, mayBeSet: boolean): void {
    const { timer } = this.projection;
    if (!timer) return;
    const lane = timer.lane(state);
    const due = timer.dueAt(state);
    if (due === undefined) {
      if (mayBeSet) this.changes.push({ kind: 'clearTimer', lane, key });
      return;
    }
    const isOld = this.phase === 'history' && due < this.now - MINUTE_MS;
    // Set even if the time is the same: a job may have finished the timer in the meantime.
    const dueAt = isOld ? this.now + OLD_TIMER_DELAY_MS : due;
    this.changes.push({ kind: 'setTimer', lane, key, dueAt });
  }

  private entriesIn(document: Document<State> | undefined): IndexEntry[] {
    try {
      return [...entriesOf(this.projection, document?.state), ...ownEntriesOf(document)];
    } catch {
      return ownEntriesOf(document);
    }
  }

  private quarantine(id: string, failure: unknown, merchantId: string | undefined): Quarantine {
    const quarantine: Quarantine = {
      kind: failure instanceof HistoryMissing ? 'history_missing' : 'unreadable',
      reason: messageOf(failure),
      at: exactTime(this.now),
      merchantId,
    };
    this.quarantined.push({ ...quarantine, stream: streamName(this.projection.fold.category, id) });
    return quarantine;
  }

  /** The streams of a merchant as a whole have ids that begin with the merchant's. */
  private merchantOf(
    id: string,
    state: (State & { merchantId?: string }) | undefined,
  ): string | undefined {
    const [prefix = ''] = id.split('.');
    if (isId('m', prefix)) return prefix;
    return state && (this.projection.merchantOf?.(state) ?? state.merchantId);
  }
}

function isSummed(entry: IndexEntry): boolean {
  return entry.isSummed === true;
}
