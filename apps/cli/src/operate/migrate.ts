import { join } from 'node:path';
import { type EventStore, LOG_START, type StoredEvent } from '#libs/event-store';
import { Clock, existing, OperatorError, timestamp } from '#libs/kernel';
import { type Environment, readSettings } from '#libs/settings';
import { assertKeyringCovers, eventHash, Journal, Migration, readLog } from '#libs/streams';
import { writePrivateFile } from '../durable-files.js';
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
  await assertKeyringCovers(new Journal(source.eventStore, clock), existing(settings.keyring));

  const migration = new Migration(
    new Journal(target.eventStore, clock),
    await identify(source.eventStore),
  );
  const markFolder = (): void =>
    writePrivateFile(join(dataDir, MIGRATED_FILE), `${timestamp(clock.now())}\n`);
  const isEmpty = (await target.eventStore.head()) === LOG_START;
  if (await migration.begin(isEmpty, clock.now())) {
    const files = await copyBlobs(source.blobs, target.blobs);
    const events = await copyEvents(source.eventStore, target.eventStore);
    await compareLogs(source.eventStore, target.eventStore, events);
    // Before the cluster may start: at no moment can both serve.
    markFolder();
    await migration.finish(clock.now());
    console.log(
      `Migrated ${count(events, 'event')} and ${count(files.size, 'file')}, and compared every event.`,
    );
  } else {
    // The operator may have deleted the mark since, to go back to this folder.
    markFolder();
  }
  console.log(`The cluster can be started. ${dataDir} will no longer serve.`);
}

/** The log's last event tells both which installation it is and that it has not served since. */
async function identify(source: EventStore): Promise<string> {
  let last = '';
  for await (const batch of readLog(source)) last = batch.at(-1)?.id ?? last;
  return last;
}

/** In the log's order, on which projections rely. An append that is repeated writes nothing. */
async function copyEvents(source: EventStore, target: EventStore): Promise<number> {
  const report = progressReporter();
  let copied = 0;
  for await (const batch of readLog(source)) {
    for (const event of batch) {
      await target.append(event.stream, event.revision - 1, [event]);
      copied++;
      report(() => `Copied ${count(copied, 'event')}`);
    }
  }
  return copied;
}

async function compareLogs(source: EventStore, target: EventStore, total: number): Promise<void> {
  const originals = eventsOf(source);
  let compared = 0;
  for await (const copy of eventsOf(target)) {
    const original = (await originals.next()).value;
    if (!original || eventHash(original) !== eventHash(copy)) break;
    compared++;
  }
  await originals.return(undefined);
  if (compared === total) return;
  throw new OperatorError(`The cluster's log differs from the original at event ${compared + 1}.`);
}

async function* eventsOf(store: EventStore): AsyncGenerator<StoredEvent, undefined> {
  for await (const batch of readLog(store)) {
    yield* batch.filter(({ stream }) => !stream.startsWith('migration-'));
  }
}
