import { LOG_START, type Position } from '#libs/event-store';
import { type IndexPage, type PageRequest, type ViewChange, ViewStore } from '#libs/views';
import type { Statement } from '../sqlite/database.js';
import { Checkpoints } from './checkpoints.js';
import { Indexes } from './indexes.js';
import type { SqliteTimers } from './sqlite-timers.js';
import { UnwrittenMap } from './unwritten-map.js';
import type { WriteBehind } from './write-behind.js';

export class SqliteViewStore extends ViewStore {
  private readonly checkpoints: Checkpoints;
  private readonly indexes: Indexes;
  /** As JSON, by projection and key. */
  private readonly documents: UnwrittenMap<string>;
  private readonly selectDocument: Statement<{ value: string }>;
  private readonly deleteDocuments: Statement;

  constructor(
    private readonly database: WriteBehind,
    private readonly timers: SqliteTimers,
  ) {
    super();
    this.checkpoints = new Checkpoints(database);
    this.indexes = new Indexes(database);
    this.selectDocument = database.prepare(
      'SELECT value FROM documents WHERE projection = ? AND key = ?',
    );
    this.deleteDocuments = database.prepare('DELETE FROM documents WHERE projection = ?');
    const save = database.prepare(
      'INSERT INTO documents VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value',
    );
    const remove = database.prepare('DELETE FROM documents WHERE projection = ? AND key = ?');
    this.documents = new UnwrittenMap((projection, key, json) => {
      if (json === null) remove.run(projection, key);
      else save.run(projection, key, json);
    });
    database.keep(this.documents);
  }

  checkpoint(projection: string): Promise<Position> {
    return this.database.read(() => this.checkpoints.of(projection));
  }

  async commit(
    projection: string,
    from: Position,
    to: Position,
    changes: ViewChange[],
  ): Promise<boolean> {
    const steps = changes.map((change) => this.stepFor(projection, change));
    const applied = await this.database.write(() => {
      if (this.checkpoints.of(projection) !== from) return false;
      for (const step of steps) step();
      this.checkpoints.move(projection, to);
      return true;
    }, steps.length);
    if (applied && changes.some(({ kind }) => kind === 'setTimer')) this.timers.notify(projection);
    return applied;
  }

  get(projection: string, keys: string[]): Promise<(object | undefined)[]> {
    return this.database.read(() =>
      keys.map((key) => {
        const unwritten = this.documents.get(projection, key);
        const json =
          unwritten === undefined ? this.selectDocument.get(projection, key)?.value : unwritten;
        return json ? (JSON.parse(json) as object) : undefined;
      }),
    );
  }

  page(projection: string, index: string, request: PageRequest): Promise<IndexPage> {
    return this.database.read(() => this.indexes.page(projection, index, request));
  }

  reset(projection: string): Promise<void> {
    return this.database.write(() => {
      this.documents.writeGroup(projection);
      this.deleteDocuments.run(projection);
      this.indexes.clear(projection);
      this.timers.clearQueue(projection);
      this.checkpoints.move(projection, LOG_START);
    }, Infinity);
  }

  /** Throws for a change that cannot be stored, so that it fails its own commit and no other. */
  private stepFor(projection: string, change: ViewChange): () => void {
    switch (change.kind) {
      case 'put': {
        const json = JSON.stringify(change.value);
        return () => this.documents.set(projection, change.key, json);
      }
      case 'delete':
        return () => this.documents.set(projection, change.key, null);
      case 'index':
        assertNumber(change.score, `The score of ${change.member}`);
        return () => this.indexes.add(projection, change.index, change.member, change.score);
      case 'unindex':
        return () => this.indexes.remove(projection, change.index, change.member, change.score);
      case 'setTimer':
        assertNumber(change.dueAt, `The time of ${change.key}`);
        return () => this.timers.set(projection, change);
      case 'clearTimer':
        return () => this.timers.clear(projection, change);
    }
  }
}

function assertNumber(value: number, what: string): void {
  if (Number.isNaN(value)) throw new RangeError(`${what} is not a number`);
}
