import { createHash, type Hash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ACCESS_LOGS_FILE,
  BUYER_KEYS_FILE,
  dropWal,
  LogFile,
  LogFileWriter,
  readVolume,
  ROW_FILES,
  snapshotDatabase,
  withRowFiles,
  writePrivateFile,
} from '#libs/adapters/embedded';
import { OperatorError } from '#libs/kernel';
import { type BlobStore, type EventStore, LOG_START, type Ports } from '#libs/ports';
import { eventHash, readLog } from '#libs/runtime/event-sourcing';
import { ADMIN_TOKEN_FILE, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { mirrorBuyerKeys } from './copy-blobs.js';
import { count, progressReporter } from './progress.js';

/** One shape's share of a backup. Both write the files of a data folder. */
export interface BackupCopier extends AsyncDisposable {
  sourceBlobs: BlobStore;
  targetBlobs: BlobStore;
  /** Makes the backup's `events.db` the log as of now. */
  copyLog(): Promise<void>;
  /** Makes its `buyer-keys.db` the keys as of now. */
  copyBuyerKeys(): Promise<void>;
  /** Completes the files beside `events.db` and `blobs/`, and resolves with their names. */
  finish(): Promise<string[]>;
}

export function copierOfDataFolder(
  dataDir: string,
  folder: string,
  files: BlobStore,
): BackupCopier {
  const isThere = (name: string): boolean => existsSync(join(dataDir, name));
  const snapshot = (name: string): void =>
    snapshotDatabase(join(dataDir, name), join(folder, name));
  return {
    sourceBlobs: readVolume(join(dataDir, 'blobs')),
    targetBlobs: files,
    copyLog() {
      snapshot('events.db');
      return Promise.resolve();
    },
    copyBuyerKeys() {
      [BUYER_KEYS_FILE].filter(isThere).forEach(snapshot);
      return Promise.resolve();
    },
    async finish() {
      // After the log, so that no download in the log lacks an entry that it had by then.
      [ACCESS_LOGS_FILE].filter(isThere).forEach(snapshot);
      const secrets = [MASTER_KEY_FILE, ADMIN_TOKEN_FILE].filter(isThere);
      for (const name of secrets) {
        await writePrivateFile(join(folder, name), readFileSync(join(dataDir, name), 'utf8'));
      }
      return [...ROW_FILES.filter((name) => existsSync(join(folder, name))), ...secrets];
    },
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}

export class ClusterCopier implements BackupCopier {
  readonly sourceBlobs: BlobStore;
  readonly targetBlobs: BlobStore;
  private readonly opened = new AsyncDisposableStack();
  private readonly store: EventStore;
  private readonly path: string;
  private readonly writer: LogFileWriter;
  /** Of every event as the store gave it. */
  private readonly digest: Hash = createHash('sha256');
  private reached = LOG_START;
  private copied = 0;
  private wasReplaced = false;

  static async open(source: Ports, folder: string, files: BlobStore): Promise<ClusterCopier> {
    return new ClusterCopier(source, folder, await withRowFiles(files, folder));
  }

  private constructor(
    { eventStore, blobs }: Ports,
    private readonly folder: string,
    target: BlobStore & AsyncDisposable,
  ) {
    this.targetBlobs = this.opened.use(target);
    this.store = eventStore;
    this.sourceBlobs = blobs;
    this.path = join(folder, 'events.db');
    this.writer = this.opened.use(new LogFileWriter(this.path));
    this.opened.use(eventStore.onReplaced(() => (this.wasReplaced = true)));
  }

  /** Each call adds only what was appended since the last. */
  async copyLog(): Promise<void> {
    const report = progressReporter();
    for await (const batch of readLog(this.store, { after: this.reached })) {
      await this.writer.add(batch);
      for (const event of batch) this.digest.update(eventHash(event));
      this.reached = batch.at(-1)?.position ?? this.reached;
      this.copied += batch.length;
      report(() => `Copied ${count(this.copied, 'event')}`);
    }
  }

  copyBuyerKeys(): Promise<void> {
    return mirrorBuyerKeys(this.sourceBlobs, this.targetBlobs);
  }

  async finish(): Promise<string[]> {
    await this.opened.disposeAsync();
    dropWal(join(this.folder, BUYER_KEYS_FILE));
    if (this.wasReplaced) {
      throw new OperatorError(
        'The event store was restored or replaced during the backup. Run it again.',
      );
    }
    using log = new LogFile(this.path);
    const written = createHash('sha256');
    for (const event of log.events()) written.update(eventHash(event));
    if (written.digest().equals(this.digest.digest())) return ROW_FILES;
    throw new OperatorError(`${this.path} does not read back as it was written. Check that disk.`);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.opened.disposeAsync();
  }
}
