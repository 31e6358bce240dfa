import { pause, SharedReads } from '#libs/kernel';
import type { DatabaseFormat } from '../sqlite/open-database.js';
import { RowBlobStore } from './row-blob-store.js';

export const BUYER_KEYS_FILE = 'buyer-keys.db';
const RETRY_SCRUB_MS = 500;

/**
 * When SQLite moves rows between pages it may leave copies behind, which even `secure_delete` never
 * overwrites. So the contents have a table in which no row moves: each is appended, and zeroed in place.
 */
const TABLES = `
  CREATE TABLE contents (id INTEGER PRIMARY KEY, content BLOB NOT NULL) STRICT;
  CREATE TABLE names (key TEXT PRIMARY KEY, id INTEGER NOT NULL) STRICT, WITHOUT ROWID;
  CREATE VIEW blobs AS SELECT key, content FROM names JOIN contents USING (id);
  CREATE TRIGGER delete_blob INSTEAD OF DELETE ON blobs BEGIN
    UPDATE contents SET content = zeroblob(length(content))
    WHERE id = (SELECT id FROM names WHERE key = old.key);
    DELETE FROM names WHERE key = old.key;
  END;
  CREATE TRIGGER put_blob INSTEAD OF INSERT ON blobs BEGIN
    DELETE FROM blobs WHERE key = new.key;
    INSERT INTO contents VALUES (NULL, new.content);
    INSERT INTO names VALUES (new.key, last_insert_rowid());
  END`;

const FORMAT: DatabaseFormat = {
  dependency: 'blob store',
  synchronous: 'FULL',
  overwritesDeleted: true,
  migrations: [TABLES],
  remedy: "Restore it from a backup. It holds the buyers' keys, which nothing can rebuild.",
};

/** Rows of which no copy is left, in the file or its journal, once `delete` has resolved. */
export class BuyerKeyRows extends RowBlobStore {
  private readonly scrubs = new SharedReads(() => this.scrub());

  constructor(path: string) {
    super(path, FORMAT);
  }

  override async delete(key: string): Promise<void> {
    await super.delete(key);
    while (!(await this.scrubs.read(''))) await pause(RETRY_SCRUB_MS);
  }
}
