import { chmod, copyFile, mkdir, open, rename } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { lockDataDir, syncFolder } from '#libs/adapters/embedded';
import type { Environment } from '#libs/runtime/settings';
import { createEmptyFolder, verifyBackup } from './backup-manifest.js';
import { embeddedDataDir } from './backup.js';
import { count } from './progress.js';

/** Checks the whole backup before it writes anything. */
export async function restore(source: string, environment: Environment): Promise<void> {
  const dataDir = embeddedDataDir(environment);
  const folder = resolve(source);
  const manifest = await verifyBackup(folder);
  createEmptyFolder(dataDir);
  using held = new DisposableStack();
  held.use(lockDataDir(dataDir));

  // The log comes last, so that a restore which is cut short cannot pass for an installation.
  const others = Object.keys(manifest.files).filter((path) => path !== 'events.db');
  for (const path of others) await copyDurably(join(folder, path), join(dataDir, path));
  for (const path of new Set(others.flatMap(foldersAbove))) await syncFolder(join(dataDir, path));
  await copyDurably(join(folder, 'events.db'), join(dataDir, 'events.db'));
  await syncFolder(dataDir);
  console.log(
    `Restored the backup of ${manifest.created_at} to ${dataDir}: the event log and ${count(others.length, 'file')}.`,
  );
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
