import { existsSync, readFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import {
  ACCESS_LOGS_FILE,
  eventsInSnapshot,
  openSharedVolume,
  snapshotDatabase,
  writePrivateFile,
} from '#libs/adapters/embedded';
import { Inventory, INVENTORY_EVENTS, type NeededBlob } from '#libs/domain/goods';
import { OperatorError } from '#libs/kernel';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { type DamagedBlob, findDamage } from '../goods/check-goods.js';
import { ADMIN_TOKEN_FILE, loadKeyring, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { assertInstalled } from '../storage/embedded.js';
import { createEmptyFolder, writeManifest } from './backup-manifest.js';
import { copyBlobs } from './copy-blobs.js';
import { count } from './progress.js';

const MAX_SNAPSHOTS = 10;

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
  const { blobs, damaged } = await copyConsistently(dataDir, folder);
  // After the log, so that no download in the log lacks an entry that it had by then.
  const accessLogs = [ACCESS_LOGS_FILE].filter((name) => existsSync(join(dataDir, name)));
  for (const name of accessLogs) snapshotDatabase(join(dataDir, name), join(folder, name));
  const secrets = [MASTER_KEY_FILE, ADMIN_TOKEN_FILE].filter((name) =>
    existsSync(join(dataDir, name)),
  );
  for (const name of secrets) {
    await writePrivateFile(join(folder, name), readFileSync(join(dataDir, name), 'utf8'));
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
  if (damaged.length > 0) {
    const lines = damaged.map(({ message }) => `\n  ${message}`).join('');
    throw new OperatorError(
      `These goods are damaged or missing in the data folder, and so in the backup. Keep your older backups until they are repaired.${lines}`,
    );
  }
}

/** A key file is left behind when ITPAY_MASTER_KEY takes over, and may lack the newer keys. */
function holdsEveryMasterKey(folder: string): boolean {
  let held: string[];
  try {
    held = loadKeyring(join(folder, MASTER_KEY_FILE)).keyIds;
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
): Promise<{ blobs: string[]; damaged: DamagedBlob[] }> {
  const source = await openSharedVolume(join(dataDir, 'blobs'));
  const target = await openSharedVolume(join(folder, 'blobs'));
  const snapshot = join(folder, 'events.db');
  let missedBefore: string[] = [];
  // The bulk goes first, which keeps the time between a snapshot and its last blob short.
  await copyBlobs(source, target);
  for (let round = 0; round < MAX_SNAPSHOTS; round++) {
    snapshotDatabase(join(dataDir, 'events.db'), snapshot);
    const copied = await copyBlobs(source, target);
    const needed = blobsNeededBy(snapshot);
    const missing = needed.map(({ blobKey }) => blobKey).filter((key) => !copied.has(key));
    if (missing.every((key) => missedBefore.includes(key))) {
      return { blobs: [...copied], damaged: await findDamage(target, needed) };
    }
    missedBefore = missing;
  }
  throw new OperatorError(
    'Goods kept being deleted before they could be copied. Try at a quieter time.',
  );
}

function blobsNeededBy(snapshot: string): NeededBlob[] {
  const inventory = new Inventory();
  for (const event of eventsInSnapshot(snapshot, INVENTORY_EVENTS)) inventory.add(event);
  return inventory.needed;
}
