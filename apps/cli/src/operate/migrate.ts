import { join } from 'node:path';
import { writePrivateFile } from '#libs/adapters/embedded';
import { Clock, existing, OperatorError, timestamp } from '#libs/kernel';
import { type EventStore, NO_STREAM, type StoredEvent } from '#libs/ports';
import {
  assertKeyringCovers,
  assertNoMigrationUnderWay,
  eventHash,
  isMigrationStart,
  Journal,
  Migration,
  migrationStream,
  readLog,
} from '#libs/runtime/event-sourcing';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { assertInstalled, MIGRATED_FILE, openEmbedded } from '../storage/embedded.js';
import { openStorage } from '../storage/storage.js';
import { copyBlobs } from './copy-blobs.js';
import { count, progressReporter } from './progress.js';

/** Moves an embedded installation into an empty cluster. Run again, it goes on where it stopped. */
export async function migrate(environment: Environment): Promise<void> {
  const settings = readSettings(environment);
  const { dataDir } = settings;
  if (!settings.cluster) {
    throw new OperatorError(
      "Set the cluster's ITPAY_EVENTSTORE_URL, ITPAY_KAFKA_BROKERS, ITPAY_REDIS_URL and ITPAY_BLOB_URL.",
    );
  }
  assertInstalled(dataDir);
  await using source = await openEmbedded(dataDir);
  await using target = await openStorage(settings, createLogger('warn'));
  const clock = new Clock();
  const original = new Journal(source.eventStore, clock);
  await assertKeyringCovers(original, existing(settings.keyring));
  const number = (await assertNoMigrationUnderWay(original)) + 1;

  const migration = new Migration(
    new Journal(target.eventStore, clock),
    await identify(source.eventStore),
    number,
  );
  const markFolder = (): Promise<void> =>
    writePrivateFile(join(dataDir, MIGRATED_FILE), `${timestamp(clock.now())}\n`);
  const isEmpty = await copyEarlierStarts(source.eventStore, target.eventStore, number);
  if (await migration.begin(isEmpty, clock.now())) {
    const files = await copyBlobs(source.blobs, target.blobs);
    const events = await copyEvents(source.eventStore, target.eventStore);
    await compareLogs(source.eventStore, target.eventStore);
    // Before the cluster may start: at no moment can both serve.
    await markFolder();
    await migration.finish(clock.now());
    console.log(
      `Migrated ${count(events, 'event')} and ${count(files.size, 'file')}, and compared every event.`,
    );
  } else {
    // The operator may have deleted the mark since, to go back to this folder.
    await markFolder();
  }
  console.log(`The cluster can be started. ${dataDir} will no longer serve.`);
}

/** The log's last event tells both which installation it is and that it has not served since. */
async function identify(source: EventStore): Promise<string> {
  let last = '';
  for await (const batch of readLog(source)) last = batch.at(-1)?.id ?? last;
  return last;
}

/**
 * Services look for migrations by number, so the earlier ones have to begin before this one does.
 * Resolves false, and copies nothing, if the cluster has any other event.
 */
async function copyEarlierStarts(
  source: EventStore,
  target: EventStore,
  number: number,
): Promise<boolean> {
  const starts: StoredEvent[] = [];
  for (let earlier = 1; earlier < number; earlier++) {
    starts.push(existing((await source.read(migrationStream(earlier), 0))[0]));
  }
  for await (const batch of readLog(target)) {
    if (batch.some(({ id }) => !starts.some((start) => start.id === id))) return false;
  }
  for (const start of starts) await target.append(start.stream, NO_STREAM, [start]);
  return true;
}

/** In the log's order, on which projections rely. An append that is repeated writes nothing. */
async function copyEvents(source: EventStore, target: EventStore): Promise<number> {
  const report = progressReporter();
  let copied = 0;
  for await (const batch of readLog(source)) {
    for (const event of batch) {
      if (!isMigrationStart(event)) await target.append(event.stream, event.revision - 1, [event]);
      copied++;
      report(() => `Copied ${count(copied, 'event')}`);
    }
  }
  return copied;
}

async function compareLogs(source: EventStore, target: EventStore): Promise<void> {
  const copies = eventsOf(target);
  let compared = 0;
  try {
    for await (const original of eventsOf(source)) {
      const copy = (await copies.next()).value;
      compared++;
      if (copy && eventHash(original) === eventHash(copy)) continue;
      throw new OperatorError(`The cluster's log differs from the original at event ${compared}.`);
    }
  } finally {
    await copies.return(undefined);
  }
}

async function* eventsOf(store: EventStore): AsyncGenerator<StoredEvent, undefined> {
  for await (const batch of readLog(store))
    yield* batch.filter((event) => !isMigrationStart(event));
}
