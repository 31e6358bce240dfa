import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  assertLogIsThere,
  type FolderChecks,
  lockDataDir,
  openEmbeddedStorage,
} from '#libs/adapters/embedded';
import { type Logger, OperatorError } from '#libs/kernel';
import type { Storage } from './adapters.js';

/** Its presence means that a cluster has taken over this folder's data. */
export const MIGRATED_FILE = 'migrated';

export async function openEmbedded(
  dataDir: string,
  logger?: Logger,
  checks?: FolderChecks,
): Promise<Storage> {
  await using opened = new AsyncDisposableStack();
  opened.use(lockDataDir(dataDir));
  const ports = opened.adopt(await openEmbeddedStorage(dataDir, logger, checks), (storage) =>
    storage.close(),
  );
  const kept = opened.move();
  return {
    ...ports,
    probes: {
      event_store: () => ports.eventStore.head(),
      read_models: () => ports.views.checkpoint('probe'),
      goods: () => ports.blobs.get('probe'),
    },
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}

/** Operator commands must not take a mistyped folder for an empty installation. */
export function assertInstalled(dataDir: string): void {
  assertLogIsThere(dataDir);
  if (existsSync(join(dataDir, 'events.db'))) return;
  throw new OperatorError(`${dataDir} holds no gateway's data. Set ITPAY_DATA_DIR.`);
}

export function assertNotMigrated(dataDir: string): void {
  const marker = join(dataDir, MIGRATED_FILE);
  if (!existsSync(marker)) return;
  throw new OperatorError(
    `${dataDir} was migrated to a cluster. Serving it too would let each link be used twice. ` +
      `If that cluster has never served, delete ${marker}.`,
  );
}
