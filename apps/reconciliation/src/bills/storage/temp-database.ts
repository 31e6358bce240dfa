import { createHash } from 'node:crypto';
import { DatabaseSync, type StatementSync } from 'node:sqlite';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { existing } from '#libs/kernel';

export const PAGE_RECORDS = 500;

/**
 * Working space for what would not fit in memory. SQLite keeps a database without a name in a few
 * megabytes of cache and a temporary file, which it unlinks at once, so not even a crash leaves it.
 */
export class TempDatabase implements Disposable {
  private readonly database = new DatabaseSync('');
  private tables = 0;

  constructor() {
    this.database.exec('PRAGMA journal_mode = OFF; PRAGMA cache_size = -4096; BEGIN');
  }

  /** `identify` gives what counts towards the digest, by default the whole record. */
  spool<Item>(identify?: (item: Item) => string): Spool<Item> {
    const table = this.newTable('(page INTEGER PRIMARY KEY, bytes BLOB)');
    return new Spool(
      this.database.prepare(`INSERT INTO ${table} VALUES (?, ?)`),
      this.database.prepare(`SELECT bytes FROM ${table} WHERE page = ?`),
      identify,
    );
  }

  keySet(): KeySet {
    const table = this.newTable('(key TEXT PRIMARY KEY) WITHOUT ROWID');
    const insert = this.database.prepare(`INSERT OR IGNORE INTO ${table} VALUES (?)`);
    const select = this.database.prepare(`SELECT 1 FROM ${table} WHERE key = ?`);
    return {
      add: (key) => insert.run(key).changes === 1,
      has: (key) => select.get(key) !== undefined,
    };
  }

  [Symbol.dispose](): void {
    this.database.close();
  }

  private newTable(shape: string): string {
    const name = `t${this.tables++}`;
    this.database.exec(`CREATE TABLE ${name} ${shape}`);
    return name;
  }
}

export interface KeySet {
  /** False if it was there already. */
  add(key: string): boolean;
  has(key: string): boolean;
}

/** A list that is written once and then read, as compressed pages of JSON. */
export class Spool<Item> {
  count = 0;
  readonly pageSizes: number[] = [];
  private readonly hash = createHash('sha256');
  private pending: Item[] = [];

  constructor(
    private readonly insert: StatementSync,
    private readonly select: StatementSync,
    private readonly identify?: (item: Item) => string,
  ) {}

  add(items: Item[]): void {
    for (const item of items) {
      this.count++;
      if (this.pending.push(item) === PAGE_RECORDS) this.flush();
    }
  }

  /** Ends the writing, and gives the SHA-256 of the records. */
  finish(): string {
    if (this.pending.length > 0) this.flush();
    return this.hash.digest('hex');
  }

  *packedPages(): Generator<Uint8Array> {
    for (const page of this.pageSizes.keys())
      yield existing(this.select.get(page)).bytes as Uint8Array;
  }

  *pages(): Generator<Item[]> {
    for (const bytes of this.packedPages()) yield unpackPage<Item>(bytes);
  }

  private flush(): void {
    const json = Buffer.from(JSON.stringify(this.pending));
    this.hash.update(this.identify ? `${this.pending.map(this.identify).join('\n')}\n` : json);
    const bytes = deflateRawSync(json, { level: 1 });
    this.insert.run(this.pageSizes.length, bytes);
    this.pageSizes.push(bytes.length);
    this.pending = [];
  }
}

export function unpackPage<Item>(bytes: Uint8Array): Item[] {
  return JSON.parse(inflateRawSync(bytes).toString()) as Item[];
}
