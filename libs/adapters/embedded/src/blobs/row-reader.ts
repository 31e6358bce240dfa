import { Readable } from 'node:stream';
import { assertBlobKey } from '#libs/adapters/common';
import type { ByteRange } from '#libs/contracts';
import { BlobStore } from '#libs/ports';
import type { Database, Statement } from '../sqlite/database.js';

const LISTED_AT_ONCE = 500;

/** Reads blobs that are rows. It takes no lock, so a gateway may be writing to them. */
export class RowReader extends BlobStore {
  private readonly select: Statement<{ content: Uint8Array }>;
  private readonly selectKeys: Statement<{ key: string }>;

  constructor(protected readonly database: Database) {
    super();
    this.select = database.prepare('SELECT content FROM blobs WHERE key = ?');
    this.selectKeys = database.prepare(
      `SELECT key FROM blobs WHERE key > ? AND key < ? ORDER BY key LIMIT ${LISTED_AT_ONCE}`,
    );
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

  put(...[key]: Parameters<BlobStore['put']>): Promise<number> {
    return Promise.reject(new Error(`${key} is in a store that was opened for reading`));
  }

  delete(key: string): Promise<void> {
    return Promise.reject(new Error(`${key} is in a store that was opened for reading`));
  }
}
