import { join } from 'node:path';
import { LogFile, writePrivateFile } from '#libs/adapters/embedded';
import { existing, OperatorError, timestamp } from '#libs/kernel';
import { assertCovers } from '#libs/runtime/event-sourcing';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { assertInstalled, MIGRATED_FILE, openEmbedded } from '../storage/embedded.js';
import { openStorage } from '../storage/storage.js';
import { buyerKeysOf, masterKeysOf } from './log-contents.js';
import { moveIntoCluster } from './move-into-cluster.js';
import { count } from './progress.js';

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
  using log = new LogFile(join(dataDir, 'events.db'));
  const keyring = existing(settings.keyring);
  assertCovers(keyring, masterKeysOf(log));
  await using target = await openStorage(settings, createLogger('warn'));

  // Before the cluster may start: at no moment can both serve.
  const markFolder = (): Promise<void> =>
    writePrivateFile(join(dataDir, MIGRATED_FILE), `${timestamp(Date.now())}\n`);
  const moved = await moveIntoCluster(
    { log, blobs: source.blobs, keyring, beforeOpening: markFolder },
    target,
  );
  if (typeof moved === 'string') {
    // The operator may have deleted the mark since, to go back to this folder.
    await markFolder();
  } else {
    console.log(
      `Migrated ${count(moved.events, 'event')} and ${count(moved.files, 'file')}, and compared every event.`,
    );
  }
  console.log(`The cluster can be started. ${dataDir} will no longer serve.`);
  if (buyerKeysOf(log).needed.length > 0)
    console.log(
      "It still has the buyers' keys, which no erasure will reach. Delete it once the cluster has a backup.",
    );
}
