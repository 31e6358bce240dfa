import { once } from 'node:events';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Unavailable } from '#libs/kernel';
import { plannedOnce } from './database.js';
import { isStorageFailure } from './result-codes.js';
import type { Reply, Request, Write, WriterSettings } from './writer-thread.js';

const THREAD_FILE = new URL(`writer-thread${extname(import.meta.url)}`, import.meta.url);

interface Pending<Result> {
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Commits a database's writes on a thread of its own, so that the event loop does not wait for them.
 * Writes share transactions: if one fails, none of its group is kept and all reject. If the thread
 * dies, so does the process, since nobody can say what was committed.
 */
export class Writer implements AsyncDisposable {
  private thread: Worker | undefined;
  private unsent: (Pending<number[]> & { write: Write })[] = [];
  private readonly unanswered: Pending<unknown>[] = [];
  private closed: Promise<unknown> | undefined;

  constructor(
    private readonly settings: WriterSettings,
    private readonly dependency: string,
  ) {}

  /** Resolves, once it is durable, with the row ids that `untilUnchanged` asks for. */
  write(write: Write): Promise<number[]> {
    return new Promise((resolve, reject) => {
      this.assertOpen();
      if (this.unsent.length === 0) setImmediate(() => this.flush());
      this.unsent.push({ write, resolve, reject });
    });
  }

  /** In one transaction. Those without rows are left out. */
  async writeTogether(writes: Write[]): Promise<void> {
    const wanted = writes.filter(({ rows }) => rows.length > 0);
    await Promise.all(wanted.map(({ sql, rows }) => this.write({ sql: plannedOnce(sql), rows })));
  }

  /** Runs on the writing connection, between two transactions. */
  pragma(pragma: string): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.assertOpen();
      this.send({ pragma }, { resolve, reject });
    });
  }

  /** Commits the waiting writes first. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.flush();
    this.closed ??= this.stopThread();
    await this.closed;
  }

  private async stopThread(): Promise<void> {
    if (!this.thread) return;
    this.thread.ref();
    this.thread.postMessage({ close: true } satisfies Request);
    await once(this.thread, 'exit');
  }

  private assertOpen(): void {
    if (!this.closed) return;
    throw new Unavailable(this.dependency, { cause: new Error('The database is closed') });
  }

  private flush(): void {
    const group = this.unsent;
    if (group.length === 0) return;
    this.unsent = [];
    this.send(
      { writes: group.map(({ write }) => write) },
      {
        resolve: (results) => (results as number[][]).forEach((ids, at) => group[at]?.resolve(ids)),
        reject: (error) => group.forEach((pending) => pending.reject(error)),
      },
    );
  }

  private send(request: Request, pending: Pending<unknown>): void {
    this.thread ??= new Worker(THREAD_FILE, { workerData: this.settings, execArgv: [] }).on(
      'message',
      (replies: Reply[]) => this.settle(replies),
    );
    this.thread.ref();
    this.thread.postMessage(request);
    this.unanswered.push(pending);
  }

  private settle(replies: Reply[]): void {
    for (const reply of replies) {
      const pending = this.unanswered.shift();
      if ('result' in reply) {
        pending?.resolve(reply.result);
        continue;
      }
      const cause = Object.assign(new Error(reply.message), { errcode: reply.errcode });
      pending?.reject(
        isStorageFailure(cause) ? new Unavailable(this.dependency, { cause }) : cause,
      );
    }
    if (this.unanswered.length === 0 && !this.closed) this.thread?.unref();
  }
}
