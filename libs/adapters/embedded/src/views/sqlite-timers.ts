import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import {
  type ClaimedTimer,
  type ClaimRequest,
  type Timer,
  type TimerId,
  Timers,
} from '#libs/views';
import type { Statement } from '../sqlite/database.js';
import { Lanes } from './lanes.js';
import type { WriteBehind } from './write-behind.js';

const THE_TIMER = 'queue = ? AND lane = ? AND key = ?';
const NO_LEASE = 'token = NULL, lease_until = NULL';

export class SqliteTimers extends Timers {
  private readonly lanes: Lanes;
  private readonly watchers = new EventEmitter().setMaxListeners(0);
  private readonly selectClaimable: Statement<{ key: string; dueAt: number }>;
  private readonly save: Statement;
  private readonly delete: Statement;
  private readonly deleteDone: Statement;
  private readonly deleteQueue: Statement;
  private readonly startLease: Statement;
  private readonly extendLease: Statement;
  private readonly endLease: Statement;
  private readonly endAllLeases: Statement<Omit<TimerId, 'key'>>;

  constructor(private readonly database: WriteBehind) {
    super();
    this.lanes = new Lanes(database);
    this.selectClaimable = database.prepare(
      `SELECT key, due_at AS dueAt FROM timers INDEXED BY timers_by_time
       WHERE queue = ? AND lane = ? AND claimable_at <= ? ORDER BY claimable_at LIMIT ?`,
    );
    this.save = database.prepare(
      `INSERT INTO timers (queue, lane, key, due_at) VALUES (?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET due_at = excluded.due_at, set_since_claim = 1`,
    );
    this.delete = database.prepare(`DELETE FROM timers WHERE ${THE_TIMER}`);
    this.deleteDone = database.prepare(
      `DELETE FROM timers WHERE ${THE_TIMER} AND token = ? AND NOT set_since_claim`,
    );
    this.deleteQueue = database.prepare('DELETE FROM timers WHERE queue = ?');
    this.startLease = database.prepare(
      `UPDATE timers SET token = ?, lease_until = ?, set_since_claim = 0 WHERE ${THE_TIMER}`,
    );
    this.extendLease = database.prepare(
      `UPDATE timers SET lease_until = ? WHERE ${THE_TIMER} AND token = ?`,
    );
    this.endLease = database.prepare(
      `UPDATE timers SET ${NO_LEASE}, due_at = iif(set_since_claim, due_at, ?)
       WHERE ${THE_TIMER} AND token = ?`,
    );
    this.endAllLeases = database.prepare(
      `UPDATE timers INDEXED BY timers_claimed SET ${NO_LEASE} WHERE token IS NOT NULL
       RETURNING queue, lane`,
    );
  }

  dueLanes(queue: string, now: number, limit: number): Promise<string[]> {
    return this.database.read(() => this.lanes.due(queue, now, limit));
  }

  nextDueAt(queue: string, now: number): Promise<number | undefined> {
    return this.database.read(() => this.lanes.nextDueAt(queue, now));
  }

  claim({ queue, lane, now, leaseUntil, limit }: ClaimRequest): Promise<ClaimedTimer[]> {
    return this.database.write(() => {
      const claimed = this.selectClaimable
        .all(queue, lane, now, limit)
        .map(({ key, dueAt }) => ({ queue, lane, key, dueAt, token: randomUUID() }));
      for (const { key, token } of claimed) {
        this.startLease.run(token, leaseUntil, queue, lane, key);
      }
      this.lanes.refresh(queue, lane);
      return claimed;
    });
  }

  renew({ queue, lane, key, token }: ClaimedTimer, leaseUntil: number): Promise<boolean> {
    return this.database.write(() => {
      if (this.extendLease.run(leaseUntil, queue, lane, key, token).changes === 0) return false;
      this.lanes.refresh(queue, lane);
      return true;
    });
  }

  finish({ queue, lane, key, token }: ClaimedTimer, againAt?: number): Promise<void> {
    return this.database.write(() => {
      const isDone =
        againAt === undefined && this.deleteDone.run(queue, lane, key, token).changes > 0;
      if (!isDone) this.endLease.run(againAt ?? null, queue, lane, key, token);
      this.lanes.refresh(queue, lane);
    });
  }

  watch(queue: string, listener: () => void): Disposable {
    this.watchers.on(`set:${queue}`, listener);
    return { [Symbol.dispose]: () => this.watchers.off(`set:${queue}`, listener) };
  }

  /** For start-up, when every lease on file is that of a process which has ended. */
  releaseAll(): Promise<void> {
    return this.database.write(() => {
      for (const { queue, lane } of this.endAllLeases.all()) this.lanes.refresh(queue, lane);
    });
  }

  /** Runs inside the view store's transaction. */
  set(queue: string, { lane, key, dueAt }: Omit<Timer, 'queue'>): void {
    this.save.run(queue, lane, key, dueAt);
    this.lanes.refresh(queue, lane);
  }

  /** Runs inside the view store's transaction. */
  clear(queue: string, { lane, key }: Omit<TimerId, 'queue'>): void {
    if (this.delete.run(queue, lane, key).changes > 0) this.lanes.refresh(queue, lane);
  }

  /** Runs inside the view store's transaction. */
  clearQueue(queue: string): void {
    this.deleteQueue.run(queue);
    this.lanes.clearQueue(queue);
  }

  /** Tells the queue's watchers that a transaction which set a timer has been committed. */
  notify(queue: string): void {
    this.watchers.emit(`set:${queue}`);
  }
}
