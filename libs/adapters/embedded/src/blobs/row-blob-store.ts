import { Readable } from 'node:stream';
import { assertBlobKey } from '#libs/adapters/common';
import type { ByteRange } from '#libs/contracts';
import { SECOND_MS } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import type { Database, Statement } from '../sqlite/database.js';
import { type DatabaseFormat, openDatabase, openWriter } from '../sqlite/open-database.js';
import type { Writer } from '../sqlite/writer.js';

const FORMAT: DatabaseFormat = {
  dependency: 'blob store',
  synchronous: 'FULL',
  overwritesDeleted: true,
  migrations: [
    'CREATE TABLE blobs (key TEXT PRIMARY KEY, content BLOB NOT NULL) STRICT, WITHOUT ROWID',
  ],
  remedy: 'Restore it from a backup, or delete it and lose the access logs.',
};
const LISTED_AT_ONCE = 500;
const SCRUB_AFTER_MS = SECOND_MS;

/** For many tiny blobs. As files, each would cost a folder and five syncs; rows share one. */
export class RowBlobStore extends BlobStore implements AsyncDisposable {
  private readonly database: Database;
  private readonly writer: Writer;
  private readonly select: Statement<{ content: Uint8Array }>;
  private readonly selectKeys: Statement<{ key: string }>;
  private scrubbing: NodeJS.Timeout | undefined;

  constructor(path: string) {
    super();
    const database = (this.database = openDatabase(path, FORMAT));
    this.writer = openWriter(path, FORMAT);
    this.select = database.prepare('SELECT content FROM blobs WHERE key = ?');
    this.selectKeys = database.prepare(
      `SELECT key FROM blobs WHERE key > ? AND key < ? ORDER BY key LIMIT ${LISTED_AT_ONCE}`,
    );
  }

  async put(key: string, content: AsyncIterable<Uint8Array>): Promise<number> {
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

  async get(key: string, range?: ByteRange): Promise<Readable | undefined> {
    assertBlobKey(key);
    const row = await this.database.attempt(() => this.select.get(key));
    return row && Readable.from(Buffer.from(row.content.subarray(range?.start, range?.end)));
  }

  async sizeOf(key: string): Promise<number | undefined> {
    assertBlobKey(key);
    return (await this.database.attempt(() => this.select.get(key)))?.content.length;
  }

  async *list(folder: string): AsyncIterable<string> {
    assertBlobKey(folder);
    // `0` is the character after `/`.
    const end = `${folder}0`;
    for (let after: string | undefined = `${folder}/`; after !== undefined;) {
      const from: string = after;
      const rows = await this.database.attempt(() => this.selectKeys.all(from, end));
      yield* rows.map(({ key }) => key);
      after = rows.at(LISTED_AT_ONCE - 1)?.key;
      if (after) await new Promise(setImmediate);
    }
  }

  async delete(key: string): Promise<void> {
    assertBlobKey(key);
    await this.writer.write({ sql: 'DELETE FROM blobs WHERE key = ?', rows: [[key]] });
    // The row is overwritten in the database, but the journal may hold an older copy of its page.
    this.scrubbing ??= setTimeout(() => {
      this.scrubbing = undefined;
      this.writer.pragma('wal_checkpoint(TRUNCATE)').catch(() => undefined);
    }, SCRUB_AFTER_MS).unref();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearTimeout(this.scrubbing);
    await this.writer[Symbol.asyncDispose]();
    this.database[Symbol.dispose]();
  }
}
