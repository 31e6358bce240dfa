import type { DatabaseSync, SQLInputValue, StatementResultingChanges } from 'node:sqlite';
import { Unavailable } from '#libs/kernel';
import { isStorageFailure } from './result-codes.js';

/** A prepared statement whose rows have a known shape. */
export interface Statement<Row = never> {
  run(...parameters: SQLInputValue[]): StatementResultingChanges;
  get(...parameters: SQLInputValue[]): Row | undefined;
  all(...parameters: SQLInputValue[]): Row[];
  iterate(...parameters: SQLInputValue[]): Iterable<Row>;
}

/** SQLite often plans a query again for each value bound to `?`. It never does for `+?`. */
export function plannedOnce(sql: string): string {
  return sql.replaceAll('?', '+?');
}

/** One connection. `attempt` turns a failure of the storage into `Unavailable`. */
export class Database implements Disposable {
  private readonly beginning: Statement;
  private readonly committing: Statement;

  constructor(
    private readonly connection: DatabaseSync,
    private readonly dependency: string,
  ) {
    this.beginning = this.prepare('BEGIN');
    this.committing = this.prepare('COMMIT');
  }

  prepare<Row = never>(sql: string): Statement<Row> {
    return this.connection.prepare(plannedOnce(sql)) as unknown as Statement<Row>;
  }

  /** Its rows are arrays, which spares naming the columns of each one. */
  prepareForArrays<Row extends unknown[]>(sql: string): Statement<Row> {
    const statement = this.connection.prepare(plannedOnce(sql));
    statement.setReturnArrays(true);
    return statement as unknown as Statement<Row>;
  }

  /** Runs the work at once. */
  attempt<Result>(work: () => Result): Promise<Result> {
    return new Promise((resolve) => resolve(this.attemptSync(work)));
  }

  /** For queries that have to see the file as of one moment. */
  inTransaction<Result>(queries: () => Result): Result {
    this.beginning.run();
    try {
      return queries();
    } finally {
      if (this.connection.isTransaction) this.committing.run();
    }
  }

  [Symbol.dispose](): void {
    if (this.connection.isOpen) this.connection.close();
  }

  private attemptSync<Result>(work: () => Result): Result {
    if (!this.connection.isOpen) {
      throw new Unavailable(this.dependency, { cause: new Error('The database is closed') });
    }
    try {
      return work();
    } catch (error) {
      throw isStorageFailure(error) ? new Unavailable(this.dependency, { cause: error }) : error;
    }
  }
}
