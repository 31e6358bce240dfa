import { rmSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { LogFile, openSharedVolume, readBuyerKeys } from '#libs/adapters/embedded';
import type { KeyUse } from '#libs/audit';
import type { NeededBlob } from '#libs/domain/goods';
import { OperatorError } from '#libs/kernel';
import type { BlobStore } from '#libs/ports';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { type DamagedBlob, findDamage } from '../goods/check-goods.js';
import { createLogger } from '../serve/logger.js';
import { loadKeyring, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { assertInstalled } from '../storage/embedded.js';
import { assertHasEvents } from '../storage/namespace-checks.js';
import { openStorage } from '../storage/storage.js';
import { type BackupCopier, ClusterCopier, copierOfDataFolder } from './backup-copiers.js';
import { MANIFEST_FILE, writeManifest } from './backup-manifest.js';
import { allKeys, BULK_FOLDERS, copyBlobs, copyIfAbsent } from './copy-blobs.js';
import { fillFolder, LOCK_FILE } from './fill-folder.js';
import {
  assertIsWholeLog,
  blobsNeededBy,
  buyerKeysOf,
  describeLostEvents,
  masterKeysOf,
  warnOfLostEvents,
} from './log-contents.js';
import { count } from './progress.js';

const MAX_ROUNDS = 10;

type OpenCopier = (files: BlobStore) => BackupCopier | Promise<BackupCopier>;

export interface TakenBackup {
  files: number;
  damaged: DamagedBlob[];
  lostKeys: KeyUse[];
  lostEvents: string[];
}

/** Safe while the gateway runs, in either shape. Run again, it keeps the files that it has copied. */
export async function backup(destination: string, environment: Environment): Promise<void> {
  const folder = resolve(destination);
  const taken = await takeBackup(folder, environment);
  reportBackup(folder, taken);
  if (taken.damaged.length > 0) throw new OperatorError(describeDamage(taken));
}

export async function takeBackup(folder: string, environment: Environment): Promise<TakenBackup> {
  const settings = readSettings(environment);
  const { cluster, dataDir } = settings;
  if (cluster) {
    await using storage = await openStorage(settings, createLogger('warn'));
    await assertHasEvents(storage.eventStore, cluster.namespace);
    const source = `the namespace ${cluster.namespace}`;
    return await backUpFrom(source, folder, (files) => ClusterCopier.open(storage, folder, files));
  }
  assertInstalled(dataDir);
  if (`${folder}${sep}`.startsWith(`${dataDir}${sep}`)) {
    throw new OperatorError('A backup inside the data folder would be lost with it.');
  }
  return backUpFrom(dataDir, folder, (files) => copierOfDataFolder(dataDir, folder, files));
}

async function backUpFrom(
  source: string,
  folder: string,
  openCopier: OpenCopier,
): Promise<TakenBackup> {
  const filling = { folder, job: `backup of ${source}`, lastFile: MANIFEST_FILE };
  const taken = await fillFolder(filling, () => write(folder, openCopier));
  rmSync(join(folder, LOCK_FILE));
  return taken;
}

export function reportBackup(folder: string, { files, lostKeys, lostEvents }: TakenBackup): void {
  using log = new LogFile(join(folder, 'events.db'));
  console.log(`Backed up the event log and ${count(files, 'file')} to ${folder}.`);
  console.log(
    holdsEveryMasterKey(folder, log)
      ? 'It holds the master key, so guard it as you do the data folder.'
      : 'It does not hold the master key in use. Restoring needs the same ITPAY_MASTER_KEY.',
  );
  warnOfLostEvents(lostEvents);
  if (lostKeys.length > 0) {
    console.error(
      `The log needs ${count(lostKeys.length, "buyer's key")} that neither storage nor the backup has. \`itpay audit verify\` lists them.`,
    );
  }
}

export function describeDamage({ damaged }: TakenBackup): string {
  const lines = damaged.map(({ message }) => `\n  ${message}`).join('');
  return `These goods are damaged or missing in storage, and so in the backup. Keep your older backups until they are repaired.${lines}`;
}

async function write(folder: string, openCopier: OpenCopier): Promise<TakenBackup> {
  const files = await openSharedVolume(join(folder, 'blobs'));
  await using copier = await openCopier(files);
  // The bulk goes first, which keeps the time between the log's copy and its last blob short.
  await copyBlobs(copier.sourceBlobs, copier.targetBlobs, BULK_FOLDERS);
  const { needed, ...lost } = await copyLogWithItsBlobs(copier, folder);
  // Bills, attachments and access logs that came meanwhile.
  await copyBlobs(copier.sourceBlobs, copier.targetBlobs, BULK_FOLDERS);
  const others = await copier.finish();
  const damaged = await findDamage(files, needed);
  const paths = await Array.fromAsync(allKeys(files), (key) => `blobs/${key}`);
  await writeManifest(folder, [...paths, ...others, 'events.db']);
  return { files: paths.length, damaged, ...lost };
}

/** The gateway may delete a blob that the log's copy still needs. A later copy then does not. */
async function copyLogWithItsBlobs(
  copier: BackupCopier,
  folder: string,
): Promise<{ needed: NeededBlob[] } & Pick<TakenBackup, 'lostKeys' | 'lostEvents'>> {
  let missedBefore = new Set<string>();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    await copier.copyLog();
    // After the log, since a key is stored before the first event that needs it.
    await copier.copyBuyerKeys();
    using log = new LogFile(join(folder, 'events.db'));
    assertIsWholeLog(log);
    const needed = blobsNeededBy(log);
    const lostKeys = await keysMissingFrom(folder, log);
    const missed = new Set(lostKeys.map(({ blobKey }) => blobKey));
    // The newest first, as only they can be missing.
    for (const { blobKey } of needed.toReversed()) {
      if (!(await copyIfAbsent(blobKey, copier.sourceBlobs, copier.targetBlobs)))
        missed.add(blobKey);
    }
    if ([...missed].every((key) => missedBefore.has(key))) {
      return { needed, lostKeys, lostEvents: describeLostEvents(log) };
    }
    missedBefore = missed;
  }
  throw new OperatorError(
    "Goods or buyers' keys kept being deleted before they could be copied. Try at a quieter time.",
  );
}

async function keysMissingFrom(folder: string, log: LogFile): Promise<KeyUse[]> {
  using keys = readBuyerKeys(folder);
  const missing: KeyUse[] = [];
  for (const use of buyerKeysOf(log).needed) {
    if ((await keys?.sizeOf(use.blobKey)) === undefined) missing.push(use);
  }
  return missing;
}

/** A key file is left behind when ITPAY_MASTER_KEY takes over, and may lack the newer keys. */
export function holdsEveryMasterKey(folder: string, log: LogFile): boolean {
  try {
    const { keyIds } = loadKeyring(join(folder, MASTER_KEY_FILE));
    return masterKeysOf(log).every((keyId) => keyIds.includes(keyId));
  } catch {
    return false;
  }
}
