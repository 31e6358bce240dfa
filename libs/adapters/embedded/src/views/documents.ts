import { entryOf } from '#libs/kernel';
import type { Statement } from '../sqlite/database.js';
import { Damaged } from '../sqlite/result-codes.js';
import type { PendingSave, WriteBuffer, WriteBehind } from './write-behind.js';

const SAVE =
  'INSERT INTO documents VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value';

/** SQLite keeps no checksums, so damage within a long value shows only here. */
function parseDocument(value: string): object {
  try {
    return JSON.parse(value) as object;
  } catch {
    throw new Damaged('A document is no longer JSON');
  }
}

/** A document becomes JSON only when it is saved. */
export class Documents implements WriteBuffer {
  static readonly CLEAR = ['DELETE FROM documents WHERE projection = ?'];
  /** By projection and key. */
  private readonly unsaved = new Map<string, Map<string, object>>();
  private readonly select: Statement<{ value: string }>;

  constructor(private readonly database: WriteBehind) {
    this.select = database.prepare('SELECT value FROM documents WHERE projection = ? AND key = ?');
    database.register(this);
  }

  get(projection: string, keys: string[]): (object | undefined)[] {
    const unsaved = this.unsaved.get(projection);
    const find = (key: string): object | undefined => {
      const latest = unsaved?.get(key);
      if (latest) return latest;
      const row = this.select.get(projection, key);
      return row && parseDocument(row.value);
    };
    return keys.length > 1 ? this.database.inTransaction(() => keys.map(find)) : keys.map(find);
  }

  set(projection: string, key: string, value: object): void {
    entryOf(this.unsaved, projection, () => new Map()).set(key, value);
  }

  collect(): PendingSave {
    const rows: string[][] = [];
    const taken = Array.from(this.unsaved, ([projection, documents]) => {
      documents.forEach((value, key) => rows.push([projection, key, JSON.stringify(value)]));
      return { documents, keys: [...documents.keys()], values: [...documents.values()] };
    });
    return {
      writes: [{ sql: SAVE, rows }],
      onSaved() {
        for (const { documents, keys, values } of taken) {
          keys.forEach((key, at) => documents.get(key) === values[at] && documents.delete(key));
        }
      },
    };
  }

  forget(projection: string): void {
    this.unsaved.delete(projection);
  }
}
