import { existsSync, readFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import {
  ACCESS_LOGS_FILE,
  eventsInSnapshot,
  openSharedVolume,
  snapshotDatabase,
} from '#libs/adapters/embedded';
import { decodeEvent, type EventType } from '#libs/events';
import { OperatorError } from '#libs/kernel';
import { type Environment, readSettings } from '#libs/settings';
import { writePrivateFile } from '../durable-files.js';
import { ADMIN_TOKEN_FILE, loadKeyring, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { assertInstalled } from '../storage/embedded.js';
import { createEmptyFolder, writeManifest } from './backup-manifest.js';
import { copyBlobs } from './copy-blobs.js';
import { count } from './progress.js';

const MAX_SNAPSHOTS = 10;
const BLOB_EVENTS: EventType[] = [
  'GoodsStored',
  'GoodsPurged',
  'PreparationCompleted',
  'PreparationReleased',
];

export function embeddedDataDir(environment: Environment): string {
  const { cluster, dataDir } = readSettings(environment);
  if (!cluster) return dataDir;
  throw new OperatorError(
    "This is for the embedded shape. A cluster's servers have their own backups.",
  );
}

/** Safe while the gateway runs. */
export async function backup(destination: string, environment: Environment): Promise<void> {
  const dataDir = embeddedDataDir(environment);
  const folder = resolve(destination);
  assertInstalled(dataDir);
  if (`${folder}${sep}`.startsWith(`${dataDir}${sep}`)) {
    throw new OperatorError('A backup inside the data folder would be lost with it.');
  }
  createEmptyFolder(folder);
  const { blobs, lost } = await copyConsistently(dataDir, folder);
  // After the log, so that no download in the log lacks an entry that it had by then.
  const accessLogs = [ACCESS_LOGS_FILE].filter((name) => existsSync(join(dataDir, name)));
  for (const name of accessLogs) snapshotDatabase(join(dataDir, name), join(folder, name));
  const secrets = [MASTER_KEY_FILE, ADMIN_TOKEN_FILE].filter((name) =>
    existsSync(join(dataDir, name)),
  );
  for (const name of secrets) {
    writePrivateFile(join(folder, name), readFileSync(join(dataDir, name), 'utf8'));
  }
  const opensAlone = holdsEveryMasterKey(folder);
  await writeManifest(folder, [
    ...blobs.map((key) => `blobs/${key}`),
    ...accessLogs,
    ...secrets,
    'events.db',
  ]);

  console.log(`Backed up the event log and ${count(blobs.length, 'file')} to ${folder}.`);
  console.log(
    opensAlone
      ? 'It holds the master key, so guard it as you do the data folder.'
      : 'It does not hold the master key in use. Restoring needs the same ITPAY_MASTER_KEY.',
  );
  if (lost.length > 0) {
    throw new OperatorError(
      `The data folder lacks these goods, and so does the backup: ${lost.join(', ')}`,
    );
  }
}

/** A key file is left behind when ITPAY_MASTER_KEY takes over, and may lack the newer keys. */
function holdsEveryMasterKey(folder: string): boolean {
  let held: string[];
  try {
    held = loadKeyring(join(folder, MASTER_KEY_FILE), false).keyIds;
  } catch {
    return false;
  }
  const adoptions = [...eventsInSnapshot(join(folder, 'events.db'), ['MasterKeyAdopted'])];
  return adoptions.every(({ data }) => held.some((keyId) => keyId === data.keyId));
}

/** The gateway may delete a blob that the snapshot still needs. A later snapshot then does not. */
async function copyConsistently(
  dataDir: string,
  folder: string,
): Promise<{ blobs: string[]; lost: string[] }> {
  const source = await openSharedVolume(join(dataDir, 'blobs'));
  const target = await openSharedVolume(join(folder, 'blobs'));
  const snapshot = join(folder, 'events.db');
  let missedBefore: string[] = [];
  // The bulk goes first, which keeps the time between a snapshot and its last blob short.
  await copyBlobs(source, target);
  for (let round = 0; round < MAX_SNAPSHOTS; round++) {
    snapshotDatabase(join(dataDir, 'events.db'), snapshot);
    const copied = await copyBlobs(source, target);
    const missing = blobsNeededBy(snapshot).filter((key) => !copied.has(key));
    if (missing.every((key) => missedBefore.includes(key)))
      return { blobs: [...copied], lost: missing };
    missedBefore = missing;
  }
  throw new OperatorError(
    'Goods kept being deleted before they could be copied. Try at a quieter time.',
  );
}

function blobsNeededBy(snapshot: string): string[] {
  const byStream = new Map<string, string>();
  for (const stored of eventsInSnapshot(snapshot, BLOB_EVENTS)) {
    const event = decodeEvent(stored);
    const blob =
      event.type === 'PreparationCompleted'
        ? event.goods
        : event.type === 'GoodsStored'
          ? event
          : undefined;
    if (blob) byStream.set(stored.stream, blob.blobKey);
    else byStream.delete(stored.stream);
  }
  return [...new Set(byStream.values())];
}
