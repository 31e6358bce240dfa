import { KeyedMutex, SECOND_MS } from '#libs/kernel';
import type { Database, Statement } from '../sqlite/database.js';
import type { Writer } from '../sqlite/writer.js';
import type { Write } from '../sqlite/writer-thread.js';

/** Most of a sale's changes replace each other within this time, and are then never written. */
const SAVE_AFTER_MS = SECOND_MS;
/** Bounds the memory held. Writers wait for the disk once there are twice as many. */
const SAVE_AFTER_CHANGES = 30_000;

export interface Save {
  writes: Write[];
  /** Forgets what the writes hold, apart from what has changed again since. */
  onSaved(): void;
}

/** Changes that are kept in memory until they are saved. Their owner reads them before the file. */
export interface Unsaved {
  collect(): Save;
  /** Drops all that it has of that projection. */
  forget?(projection: string): void;
}

/**
 * Saves all changes since the last save in one transaction, on the writer's thread. A crash loses
 * them, checkpoints included, so the file is always as it was at some moment and the log replays the rest.
 */
export class WriteBehind implements AsyncDisposable {
  /** The projection that is being removed from the file. */
  clearing: string | undefined;
  private readonly parts: Unsaved[] = [];
  private readonly turns = new KeyedMutex();
  private nextSave: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private changes = 0;
  private isFailing = false;

  constructor(
    private readonly database: Database,
    private readonly writer: Writer,
  ) {}

  prepare<Row = never>(sql: string): Statement<Row> {
    return this.database.prepare(sql);
  }

  prepareForArrays<Row extends unknown[]>(sql: string): Statement<Row> {
    return this.database.prepareForArrays(sql);
  }

  keep(part: Unsaved): void {
    this.parts.push(part);
  }

  read<Result>(work: () => Result): Promise<Result> {
    return this.database.attempt(work);
  }

  /** For several queries, which then take the file's lock only once. */
  together<Result>(queries: () => Result): Result {
    return this.database.inTransaction(queries);
  }

  /** The work changes its part's memory, and must not throw once it has. */
  async write<Result>(work: () => Result, changes = 1): Promise<Result> {
    // On a full disk each caller hears of it, so that nothing piles up or is done unrecorded.
    while (this.isFailing || this.clearing !== undefined || this.changes >= 2 * SAVE_AFTER_CHANGES)
      await this.save();
    return this.read(() => {
      this.changes += changes;
      if (this.changes >= SAVE_AFTER_CHANGES) this.saveUnawaited();
      else this.timer ??= setTimeout(() => this.saveUnawaited(), SAVE_AFTER_MS).unref();
      return work();
    });
  }

  /** Resolves once every change made so far is in the file. */
  save(): Promise<void> {
    return (this.nextSave ??= this.turns.run('file', async () => {
      clearTimeout(this.timer);
      this.timer = this.nextSave = undefined;
      this.changes = 0;
      try {
        const saves = this.parts.map((part) => part.collect());
        await this.writer.writeTogether(saves.flatMap(({ writes }) => writes));
        for (const save of saves) save.onSaved();
        this.isFailing = false;
      } catch (error) {
        this.isFailing = true;
        throw error;
      }
    }));
  }

  /** Runs the statements, which take the projection's name, and drops its unsaved changes. */
  clear(projection: string, statements: string[]): Promise<void> {
    return this.turns.run('file', async () => {
      this.clearing = projection;
      try {
        await this.writer.writeTogether(statements.map((sql) => ({ sql, rows: [[projection]] })));
        for (const part of this.parts) part.forget?.(projection);
      } finally {
        this.clearing = undefined;
      }
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.save().catch(() => undefined);
    await this.writer[Symbol.asyncDispose]();
    this.database[Symbol.dispose]();
  }

  private saveUnawaited(): void {
    // The next write reports the failure, if it lasts.
    if (!this.nextSave) this.save().catch(() => undefined);
  }
}
