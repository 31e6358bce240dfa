import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { BLOB_FOLDERS, type BlobStore } from '#libs/ports';
import { BUYER_KEYS_FILE, BuyerKeyRows } from './buyer-key-rows.js';
import { ACCESS_LOGS_FILE, RowBlobStore } from './row-blob-store.js';
import { SplitBlobStore } from './split-blob-store.js';

export const ROW_FILES = [ACCESS_LOGS_FILE, BUYER_KEYS_FILE];

/** The blobs as a data folder keeps them: access logs and buyers' keys as rows there, all others as files. */
export async function withRowFiles(
  files: BlobStore,
  folder: string,
): Promise<BlobStore & AsyncDisposable> {
  await using opened = new AsyncDisposableStack();
  // A clean stop removes the journals.
  const wasKilled = ROW_FILES.some((name) => existsSync(join(folder, `${name}-wal`)));
  const accessLogs = opened.use(new RowBlobStore(join(folder, ACCESS_LOGS_FILE)));
  const buyerKeys = opened.use(new BuyerKeyRows(join(folder, BUYER_KEYS_FILE)));
  if (wasKilled) await Promise.all([accessLogs.scrubLeftovers(), buyerKeys.scrubLeftovers()]);
  const blobs = new SplitBlobStore(
    BLOB_FOLDERS.buyers,
    buyerKeys,
    new SplitBlobStore(BLOB_FOLDERS.accessLogs, accessLogs, files),
  );
  const kept = opened.move();
  return Object.assign(blobs, { [Symbol.asyncDispose]: () => kept.disposeAsync() });
}

/** For a backup's closed file. With a WAL it could not be read from a volume that is mounted read-only. */
export function dropWal(path: string): void {
  using database = new DatabaseSync(path);
  database.exec('PRAGMA journal_mode = DELETE');
}
