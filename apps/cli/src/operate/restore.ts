import { chmod, copyFile, mkdir, mkdtempDisposable, open, rename } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { LogFile, readVolume, ROW_FILES, syncFolder, withRowFiles } from '#libs/adapters/embedded';
import { existing, OperatorError } from '#libs/kernel';
import { assertCovers, SNAPSHOT_FOLDER } from '#libs/runtime/event-sourcing';
import { type Environment, readSettings, type Settings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { openStorage } from '../storage/storage.js';
import { type BackupManifest, verifyBackup } from './backup-manifest.js';
import { holdsEveryMasterKey } from './backup.js';
import { fillFolder } from './fill-folder.js';
import { masterKeysOf } from './log-contents.js';
import { moveIntoCluster } from './move-into-cluster.js';
import { count } from './progress.js';
import { restoreWarnings } from './restore-warnings.js';

interface Backup {
  folder: string;
  manifest: BackupManifest;
  log: LogFile;
}

/** Into the shape that the settings name. Checks the whole backup before it writes anything. */
export async function restore(source: string, environment: Environment): Promise<void> {
  const settings = readSettings(environment);
  const folder = resolve(source);
  const manifest = await verifyBackup(folder);
  using log = new LogFile(join(folder, 'events.db'));
  if (settings.keyring) assertCovers(settings.keyring, masterKeysOf(log));
  await (settings.cluster ? restoreCluster : restoreDataFolder)(
    { folder, manifest, log },
    settings,
  );
  for (const warning of restoreWarnings(log, manifest.created_at)) console.log(warning);
}

async function restoreCluster(
  { folder, manifest, log }: Backup,
  settings: Settings,
): Promise<void> {
  await using target = await openStorage(settings, createLogger('warn'));
  // Opening a database may write to it, and a backup is never changed.
  await using scratch = await mkdtempDisposable(join(tmpdir(), 'itpay-restore-'));
  for (const name of ROW_FILES.filter((file) => manifest.files[file]))
    await copyDurably(join(folder, name), join(scratch.path, name));
  await using blobs = await withRowFiles(readVolume(join(folder, 'blobs')), scratch.path);

  const prepare = async (): Promise<void> => {
    await target.discardDerived?.();
    for await (const key of target.blobs.list(SNAPSHOT_FOLDER)) await target.blobs.delete(key);
  };
  const keyring = existing(settings.keyring);
  const moved = await moveIntoCluster({ log, blobs, keyring, prepare }, target);
  if (moved === 'served since') {
    throw new OperatorError(
      'The cluster has served since this backup was restored into it, and nothing is overwritten. Use an empty event store, or a new ITPAY_NAMESPACE.',
    );
  }
  console.log(
    moved === 'finished before'
      ? 'This backup has been restored already.'
      : `Restored the backup of ${manifest.created_at}: ${count(moved.events, 'event')} and ${count(moved.files, 'file')}, and compared every event.`,
  );
  console.log('The cluster can be started.');
}

async function restoreDataFolder(
  { folder, manifest, log }: Backup,
  { dataDir, keyring }: Settings,
): Promise<void> {
  const others = Object.keys(manifest.files).filter((path) => path !== 'events.db');
  const job = `restore of ${manifest.files['events.db']}`;
  // The log comes last, so that a restore which is cut short cannot pass for an installation.
  await fillFolder({ folder: dataDir, job, lastFile: 'events.db' }, async () => {
    for (const path of others) await copyDurably(join(folder, path), join(dataDir, path));
    for (const path of new Set(others.flatMap(foldersAbove))) await syncFolder(join(dataDir, path));
    await copyDurably(join(folder, 'events.db'), join(dataDir, 'events.db'));
    await syncFolder(dataDir);
  });
  console.log(
    `Restored the backup of ${manifest.created_at} to ${dataDir}: the event log and ${count(others.length, 'file')}.`,
  );
  if (!keyring && !holdsEveryMasterKey(dataDir, log)) {
    console.log(
      'The backup does not hold the master key. Start the gateway with ITPAY_MASTER_KEY.',
    );
  }
}

function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

async function copyDurably(from: string, to: string): Promise<void> {
  const partial = `${to}.partial`;
  await mkdir(dirname(to), { recursive: true, mode: 0o700 });
  await copyFile(from, partial);
  await chmod(partial, 0o600);
  await using file = await open(partial);
  await file.sync();
  await rename(partial, to);
}
