import type { LogFile } from '#libs/adapters/embedded';
import { Clock, OperatorError, sha256Hex } from '#libs/kernel';
import { type BlobStore, type EventStore, NO_STREAM, type StoredEvent } from '#libs/ports';
import {
  eventHash,
  isMigrationStart,
  Journal,
  Migration,
  migrationStream,
  readLog,
} from '#libs/runtime/event-sourcing';
import type { Keyring } from '#libs/runtime/secrets';
import { findDamage } from '../goods/check-goods.js';
import type { Storage } from '../storage/storage.js';
import { copyBlob, copyBlobs } from './copy-blobs.js';
import { destroyKeys } from './buyer-keys.js';
import {
  assertIsWholeLog,
  blobsNeededBy,
  buyerKeysOf,
  describeLostEvents,
  migrationStartsOf,
  warnOfLostEvents,
} from './log-contents.js';
import { count, progressReporter } from './progress.js';

type CopiedEvent = Omit<StoredEvent, 'position'>;

export interface Move {
  log: LogFile;
  blobs: BlobStore;
  keyring: Keyring;
  /** Runs at every attempt, once no service can start and before anything is copied. */
  prepare?(): Promise<void>;
  /** Runs when all is copied and compared, before any service can start. */
  beforeOpening?(): Promise<void>;
}

/** How an earlier run of the same move has left the cluster, or what this run has moved. */
export type Moved = 'finished before' | 'served since' | { events: number; files: number };

/** Fills an empty cluster. No service starts meanwhile, and a second run goes on where one stopped. */
export async function moveIntoCluster(move: Move, target: Storage): Promise<Moved> {
  const { log, blobs } = move;
  const { eventStore } = target;
  const clock = new Clock();
  assertIsWholeLog(log);
  const starts = migrationStartsOf(log);
  const number = starts.length + 1;
  // The last event tells both which installation it is and how far it had come.
  const migration = new Migration(new Journal(eventStore, clock), log.last()?.id ?? '', number);
  const isEmpty = await copyEarlierStarts(starts, eventStore);
  if (!(await migration.begin(isEmpty, clock.now()))) {
    const [finish] = await eventStore.read(migrationStream(number), 1);
    return finish?.position === (await eventStore.head()) ? 'finished before' : 'served since';
  }

  await move.prepare?.();
  const files = await copyBlobs(blobs, target.blobs);
  // The goods store may have outlived the log, with a file of the same key that has gone bad.
  for (const { blobKey } of await findDamage(target.blobs, blobsNeededBy(log))) {
    await copyBlob(blobKey, blobs, target.blobs);
  }
  // It may also be older than the log, and have keys that were destroyed since.
  await destroyKeys(buyerKeysOf(log).erased, target.blobs, move.keyring);
  await copyEvents(log, eventStore);
  const events = await compareLogs(log, eventStore);
  await move.beforeOpening?.();
  await migration.finish(clock.now());
  warnOfLostEvents(describeLostEvents(log));
  return { events: events + starts.length, files };
}

/**
 * Services look for migrations by number, so the earlier ones have to begin before this one does.
 * Resolves false, and copies nothing, if the cluster has any other event.
 */
async function copyEarlierStarts(starts: StoredEvent[], target: EventStore): Promise<boolean> {
  let present = 0;
  for await (const batch of readLog(target)) {
    if (batch.some(({ id }) => id !== starts[present++]?.id)) return false;
  }
  for (const start of starts.slice(present)) await target.append(start.stream, NO_STREAM, [start]);
  return true;
}

/** One append at a time, since appends sent together may be stored in any order, and checkpoints sign the order. */
async function copyEvents(log: LogFile, target: EventStore): Promise<void> {
  const report = progressReporter();
  let present = 0;
  for await (const batch of copiesIn(target)) present += batch.length;
  let copied = 0;
  for (const event of eventsToCopy(log)) {
    if (++copied > present) await target.append(event.stream, event.revision - 1, [event]);
    report(() => `Copied ${count(copied, 'event')}`);
  }
}

async function compareLogs(log: LogFile, target: EventStore): Promise<number> {
  const originals = eventsToCopy(log);
  const differs = (at: number): OperatorError =>
    new OperatorError(`The cluster's log differs from the original at event ${at}.`);
  let compared = 0;
  for await (const batch of copiesIn(target)) {
    for (const copy of batch) {
      const original = originals.next().value;
      compared++;
      if (!original || eventHash(original) !== eventHash(copy)) throw differs(compared);
    }
  }
  if (!originals.next().done) throw differs(compared + 1);
  return compared;
}

async function* copiesIn(store: EventStore): AsyncGenerator<StoredEvent[]> {
  for await (const batch of readLog(store)) yield batch.filter((event) => !isMigrationStart(event));
}

function* eventsToCopy(log: LogFile): Generator<CopiedEvent, undefined> {
  const gaps = new Map(log.gaps().map((gap) => [`${gap.stream}@${gap.resumesAt}`, gap]));
  for (const event of log.events()) {
    const { stream, revision, unreadable } = event;
    const firstMissing = gaps.get(`${stream}@${revision}`)?.firstMissing ?? revision;
    for (let missing = firstMissing; missing < revision; missing++)
      yield lostEvent(stream, missing);
    if (unreadable !== undefined) yield { ...lostEvent(stream, revision), id: event.id };
    else if (!isMigrationStart(event)) yield event;
  }
}

/**
 * Holds the place of an event that is missing or unreadable, since a store numbers a stream without
 * gaps. No service can read it, so the stream stays refused: it is neither misread nor begun again.
 */
function lostEvent(stream: string, revision: number): CopiedEvent {
  // The same at each attempt, as an append that timed out may be stored after its repetition is sent.
  const id = sha256Hex(`${stream}@${revision}`).replace(
    /^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/,
    '$1-$2-8$3-8$4-$5',
  );
  return { stream, revision, id, type: 'LostEvent', data: {}, metadata: { previousHash: 'lost' } };
}
