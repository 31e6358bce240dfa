import { assertBlobKey } from '#libs/adapters/common';
import { SECOND_MS } from '#libs/kernel';
import { type DatabaseFormat, openDatabase, openWriter } from '../sqlite/open-database.js';
import type { Writer } from '../sqlite/writer.js';
import { RowReader } from './row-reader.js';

export const ACCESS_LOGS_FILE = 'access-logs.db';

const ACCESS_LOGS_FORMAT: DatabaseFormat = {
  dependency: 'blob store',
  synchronous: 'FULL',
  overwritesDeleted: true,
  migrations: [
    'CREATE TABLE blobs (key TEXT PRIMARY KEY, content BLOB NOT NULL) STRICT, WITHOUT ROWID',
  ],
  remedy: 'Restore it from a backup, or delete it and lose the access logs.',
};
const SCRUB_AFTER_MS = SECOND_MS;

/** For many tiny blobs. As files, each would cost a folder and five syncs; rows share one. */
export class RowBlobStore extends RowReader implements AsyncDisposable {
  private readonly writer: Writer;
  private scrubbing: NodeJS.Timeout | undefined;

  constructor(path: string, format = ACCESS_LOGS_FORMAT) {
    super(openDatabase(path, format));
    this.writer = openWriter(path, format);
  }

  override async put(key: string, content: AsyncIterable<Uint8Array>): Promise<number> {
    assertBlobKey(key);
    const chunks: Buffer[] = [];
    for await (const chunk of content) chunks.push(Buffer.from(chunk));
    // A copy of its own size, or the whole of Node's buffer pool would go to the writer with it.
    const bytes = new Uint8Array(Buffer.concat(chunks));
    await this.writer.write({
      sql: 'INSERT OR REPLACE INTO blobs VALUES (?, ?)',
      rows: [[key, bytes]],
    });
    return bytes.length;
  }

  override async delete(key: string): Promise<void> {
    assertBlobKey(key);
    await this.writer.write({ sql: 'DELETE FROM blobs WHERE key = ?', rows: [[key]] });
    this.scrubSoon();
  }

  /** Tries now, and goes on in the background if it has to wait. It never rejects. */
  async scrubLeftovers(): Promise<void> {
    if ((await this.scrub().catch(() => undefined)) === false) this.scrubSoon();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearTimeout(this.scrubbing);
    await this.writer[Symbol.asyncDispose]();
    this.database[Symbol.dispose]();
  }

  /**
   * A deleted row is overwritten, but the file and its journal keep older copies of its page until a
   * checkpoint. Resolves false if an outside reader, such as a backup, still needs those.
   */
  protected async scrub(): Promise<boolean> {
    const { busy } = (await this.writer.pragma('wal_checkpoint(TRUNCATE)')) as { busy: number };
    return busy === 0;
  }

  private scrubSoon(): void {
    this.scrubbing ??= setTimeout(() => {
      this.scrubbing = undefined;
      void this.scrubLeftovers();
    }, SCRUB_AFTER_MS).unref();
  }
}
