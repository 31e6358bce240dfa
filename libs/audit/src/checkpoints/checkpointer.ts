import { type Clock, KeyedMutex, OperatorError } from '#libs/kernel';
import { type EventStore, LOG_START, NO_STREAM, type Position } from '#libs/ports';
import type { ReceiptSigner } from '#libs/protocol';
import { eventHash, readLog, retryOnConflict } from '#libs/runtime/event-sourcing';
import { type FoundEvent, nameOf, noneIfMissing, textIn } from '../log.js';
import {
  type Checkpoint,
  checkpointStream,
  claimsOf,
  entriesOf,
  type Entry,
  isCoverable,
  MAX_ENTRIES,
  signCheckpoint,
} from './checkpoint.js';

/** Leaves room for the events that come while it is being signed. */
const DUE_AFTER_EVENTS = 0.8 * MAX_ENTRIES;

type Stored = Checkpoint & { event: FoundEvent };

/** Appends checkpoints. Any number may run at once: each number's stream can be begun only once. */
export class Checkpointer {
  private readonly turns = new KeyedMutex();
  private known?: Stored;
  /** A head up to which everything is covered. */
  private coveredUpTo = LOG_START;

  constructor(
    private readonly store: EventStore,
    private readonly keys: { signer(): Promise<ReceiptSigner> },
    private readonly clock: Clock,
  ) {}

  /** Gallops on from the last one known, then halves: one read if there is no newer one. */
  async latest(): Promise<Stored | undefined> {
    let found = this.known;
    let isGalloping = true;
    for (let step = 1; step >= 1; step = isGalloping ? step * 2 : step / 2) {
      const later = await this.read((found?.claims.number ?? 0) + step);
      if (later) found = later;
      else isGalloping = false;
    }
    if (found && found.claims.number > (this.known?.claims.number ?? 0)) this.known = found;
    return found;
  }

  /** Covers all that the log holds now, unless the signal stops it between two checkpoints. */
  cover(signal?: AbortSignal): Promise<void> {
    return this.turns.run('cover', async () => {
      const head = await this.store.head();
      // Another replica's checkpoint can cause a conflict some time before it can be read.
      await retryOnConflict(async () => {
        if (this.coveredUpTo < head && !signal?.aborted) await this.coverUpTo(head, signal);
      });
    });
  }

  /**
   * Resolves when the log has grown by most of a checkpoint, or at the signal. Events cost far less
   * to cover while the store still has them in memory.
   */
  async untilDue(signal: AbortSignal): Promise<void> {
    let added = 0;
    for await (const batch of this.store.subscribe(await this.store.head(), signal)) {
      added += batch.length;
      if (added >= DUE_AFTER_EVENTS) return;
    }
  }

  private async coverUpTo(head: Position, signal?: AbortSignal): Promise<void> {
    let previous = await this.latest();
    const { after, hidden } = await this.endOf(previous);
    const waiting: Entry[] = [];
    const append = async (): Promise<void> => {
      const covered = waiting.splice(0, MAX_ENTRIES);
      const event = signCheckpoint(previous, covered, await this.keys.signer(), this.clock.now());
      await this.store.append(event.stream, NO_STREAM, [event]);
      previous = this.known = storedOf(event);
    };
    for await (const batch of readLog(this.store, { after, upTo: head })) {
      for (const event of batch.filter(isCoverable)) {
        if (hidden.size > 0 && hidden.has(nameOf(event))) continue;
        waiting.push({
          stream: event.stream,
          revision: event.revision,
          hash: eventHash(event),
        });
      }
      while (waiting.length >= MAX_ENTRIES) await append();
      if (signal?.aborted) return;
    }
    if (waiting.length > 0) await append();
    this.coveredUpTo = head;
  }

  /**
   * The last covered event that its stream still shows. It is looked up by name, since positions change
   * when the log moves to another store. `hidden` names the covered ones after it, whose streams were deleted.
   */
  private async endOf(latest?: Stored): Promise<{ after: Position; hidden: Set<string> }> {
    const hidden = new Set<string>();
    for (let stored = latest; stored; stored = await this.read(stored.claims.number - 1)) {
      for (const entry of entriesOf(stored.event).toReversed()) {
        const [covered] = await this.store.read(entry.stream, entry.revision).catch(noneIfMissing);
        if (covered?.revision === entry.revision) return { after: covered.position, hidden };
        hidden.add(nameOf(entry));
      }
    }
    if (latest) throw damaged(latest.event);
    return { after: LOG_START, hidden };
  }

  private async read(number: number): Promise<Stored | undefined> {
    const [event] = await this.store.read(checkpointStream(number), 0);
    return event && storedOf(event);
  }
}

function storedOf(event: FoundEvent): Stored {
  const jws = textIn(event.data.jws) ?? '';
  const claims = claimsOf(jws);
  if (!claims || checkpointStream(claims.number) !== event.stream) throw damaged(event);
  return { claims, jws, event };
}

function damaged({ stream }: FoundEvent): Error {
  return new OperatorError(`The log does not fit ${stream}. Run \`itpay audit verify\`.`);
}
