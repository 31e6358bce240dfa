import { existsSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { lockDataDir } from '#libs/adapters/embedded';
import { OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { safeMessage } from '../terminal.js';
import { MANIFEST_FILE } from './backup-manifest.js';
import { describeDamage, reportBackup, takeBackup } from './backup.js';

/** Where a backup is while it is written or deleted, so that a dated folder is always whole. */
const PARTIAL_FOLDER = 'partial-backup';
const DAMAGED = '-damaged-goods';
const DATED = new RegExp(`^\\d{4}-\\d\\d-\\d\\dT\\d\\d-\\d\\d-\\d\\d\\.\\d{3}Z(${DAMAGED})?$`);

/** Adds a dated backup to the folder, and then deletes the oldest. Resolves false if goods are damaged. */
export async function backUpInSeries(
  destination: string,
  keep: number,
  environment: Environment,
): Promise<boolean> {
  const series = resolve(destination);
  if ([MANIFEST_FILE, 'events.db'].some((name) => existsSync(join(series, name)))) {
    throw new OperatorError(`${series} is a backup or a data folder. Name a folder of backups.`);
  }
  using held = new DisposableStack();
  held.use(lockDataDir(series));
  const partial = join(series, PARTIAL_FOLDER);
  const clearPartial = (): Promise<void> => rm(partial, { recursive: true, force: true });
  // Not resumed: it may be days old, and hold what a buyer has since had erased.
  await clearPartial();

  const taken = await takeBackup(partial, environment);
  const isSound = taken.damaged.length === 0;
  const name = new Date().toISOString().replaceAll(':', '-') + (isSound ? '' : DAMAGED);
  await rename(partial, join(series, name));
  reportBackup(join(series, name), taken);

  for (const old of expired(await readdir(series), name, keep)) {
    await rename(join(series, old), partial);
    await clearPartial();
    console.log(`Deleted the backup ${old}.`);
  }
  if (!isSound) console.error(safeMessage(describeDamage(taken)));
  return isSound;
}

/** The newest backup without damage always stays, as it may have a file's last good copy. */
function expired(names: string[], latest: string, keep: number): string[] {
  // The latest goes first whatever its name, since the clock may have been wrong before.
  const earlier = names.filter((name) => DATED.test(name) && name !== latest);
  const newestFirst = [latest, ...earlier.sort().reverse()];
  const lastSound = newestFirst.find((name) => !name.endsWith(DAMAGED));
  return newestFirst.slice(keep).filter((name) => name !== lastSound);
}
