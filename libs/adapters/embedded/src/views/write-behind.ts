import { KeyedMutex, SECOND_MS } from '#libs/kernel';
import type { Database, Statement } from '../sqlite/database.js';
import type { Writer } from '../sqlite/writer.js';
import type { Write } from '../sqlite/writer-thread.js';

/** Most of a sale's changes replace each other within this time, and are then never written. */
const SAVE_AFTER_MS = SECOND_MS;
/** Bounds the memory held. Writers wait for the disk once there are twice as many. */
const SAVE_AFTER_CHANGES = 30_000;

export interface PendingSave {
  writes: Write[];
  /** Drops the saved changes from memory, except those that have changed again since. */
  onSaved(): void;
}

/** Changes that are kept in memory until they are saved. Their owner reads them before the file. */
export interface WriteBuffer {
  collect(): PendingSave;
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
  private readonly buffers: WriteBuffer[] = [];
  private readonly mutex = new KeyedMutex();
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

  register(buffer: WriteBuffer): void {
    this.buffers.push(buffer);
  }

  read<Result>(work: () => Result): Promise<Result> {
    return this.database.attempt(work);
  }

  /** For several queries, which then take the file's lock only once. */
  inTransaction<Result>(queries: () => Result): Result {
    return this.database.inTransaction(queries);
  }

  /** The work changes a buffer, and must not throw once it has. */
  async write<Result>(work: () => Result, changes = 1): Promise<Result> {
    // While saves fail, as on a full disk, every write fails too, so no changes pile up.
    while (this.isFailing || this.clearing !== undefined || this.changes >= 2 * SAVE_AFTER_CHANGES)
      await this.save();
    return this.read(() => {
      this.changes += changes;
      if (this.changes >= SAVE_AFTER_CHANGES) this.saveInBackground();
      else this.timer ??= setTimeout(() => this.saveInBackground(), SAVE_AFTER_MS).unref();
      return work();
    });
  }

  /** Resolves once every change made so far is in the file. */
  save(): Promise<void> {
    return (this.nextSave ??= this.mutex.run('file', async () => {
      clearTimeout(this.timer);
      this.timer = this.nextSave = undefined;
      this.changes = 0;
      try {
        const saves = this.buffers.map((buffer) => buffer.collect());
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
    return this.mutex.run('file', async () => {
      this.clearing = projection;
      try {
        await this.writer.writeTogether(statements.map((sql) => ({ sql, rows: [[projection]] })));
        for (const buffer of this.buffers) buffer.forget?.(projection);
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

  private saveInBackground(): void {
    // The next write reports the failure, if it lasts.
    if (!this.nextSave) this.save().catch(() => undefined);
  }
}
