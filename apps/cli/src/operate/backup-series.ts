import { existsSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { lockDataDir } from '#libs/adapters/embedded';
import { OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { safeMessage } from '../terminal.js';
import { MANIFEST_FILE } from './backup-manifest.js';
import { describeDamage, reportBackup, takeBackup, type TakenBackup } from './backup.js';

/** Where a backup is while it is written or deleted, so that a dated folder is always whole. */
const PARTIAL_FOLDER = 'partial-backup';
/** What a backup can lack because its source does, and what its name then ends in. */
const FLAWS: { suffix: string; of: Exclude<keyof TakenBackup, 'files'> }[] = [
  { suffix: '-damaged-log', of: 'lostEvents' },
  { suffix: '-lost-keys', of: 'lostKeys' },
  { suffix: '-damaged-goods', of: 'damaged' },
];
const SUFFIXES = FLAWS.map(({ suffix }) => `(${suffix})?`).join('');
const DATED = new RegExp(`^\\d{4}-\\d\\d-\\d\\dT\\d\\d-\\d\\d-\\d\\d\\.\\d{3}Z${SUFFIXES}$`);

/**
 * Adds a dated backup to the folder, and then deletes the oldest. Resolves false if goods are damaged or
 * buyers' keys lost. A damaged log only warns: it cannot be repaired, so it would fail every later run.
 */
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
  const suffixes = FLAWS.filter(({ of }) => taken[of].length > 0).map(({ suffix }) => suffix);
  const name = new Date().toISOString().replaceAll(':', '-') + suffixes.join('');
  await rename(partial, join(series, name));
  reportBackup(join(series, name), taken);

  for (const old of expired(await readdir(series), name, keep)) {
    await rename(join(series, old), partial);
    await clearPartial();
    console.log(`Deleted the backup ${old}.`);
  }
  if (taken.damaged.length > 0) console.error(safeMessage(describeDamage(taken)));
  return taken.damaged.length === 0 && taken.lostKeys.length === 0;
}

/** For each flaw, the newest backup without it stays, as it may have the last copy of what was lost. */
function expired(names: string[], latest: string, keep: number): string[] {
  // The latest goes first whatever its name, since the clock may have been wrong before.
  const earlier = names.filter((name) => DATED.test(name) && name !== latest);
  const newestFirst = [latest, ...earlier.sort().reverse()];
  const lastSound = FLAWS.map(({ suffix }) => newestFirst.find((name) => !name.includes(suffix)));
  return newestFirst.slice(keep).filter((name) => !lastSound.includes(name));
}
