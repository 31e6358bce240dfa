import type { EventEmitter } from 'node:events';
import { entryOf } from '#libs/kernel';
import { type ClaimedTimer, type ClaimRequest, Timers } from '#libs/ports';
import type { Statement } from '../sqlite/database.js';
import { TimerLane, type StoredTimer } from './timer-lane.js';
import type { PendingSave, WriteBuffer, WriteBehind } from './write-behind.js';

const READ_AT_ONCE = 64;

const THE_LANE = 'queue = ? AND lane = ?';
const SAVE =
  'INSERT INTO timers VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET due_at = excluded.due_at';
const DELETE = `DELETE FROM timers WHERE ${THE_LANE} AND key = ?`;
// Each lane's earliest time is kept apart, so that finding work never walks a backlog.
const DELETE_LANE = `DELETE FROM lanes WHERE ${THE_LANE}`;
const SAVE_LANE = `INSERT INTO lanes SELECT queue, lane, due_at FROM timers INDEXED BY timers_by_time
  WHERE ${THE_LANE} ORDER BY due_at LIMIT 1`;

type LaneTime = [lane: string, claimableAt: number];
type Rows = (string | number)[][];

export class SqliteTimers extends Timers implements WriteBuffer {
  static readonly CLEAR = ['timers', 'lanes'].map(
    (table) => `DELETE FROM ${table} WHERE queue = ?`,
  );
  /** The lanes in memory, by queue and name. They override their rows in the `lanes` table. */
  private readonly lanes = new Map<string, Map<string, TimerLane>>();
  /** Caches, until the next save, each queue's earliest lane among those not in memory. */
  private readonly firstStored = new Map<string, LaneTime[]>();
  private readonly selectTimers: Statement<StoredTimer>;
  private readonly selectLanes: Statement<LaneTime>;

  constructor(
    private readonly database: WriteBehind,
    private readonly watchers: EventEmitter,
  ) {
    super();
    this.selectTimers = database.prepareForArrays(
      `SELECT due_at, key FROM timers INDEXED BY timers_by_time
       WHERE ${THE_LANE} AND (due_at, key) > (?, ?) ORDER BY due_at, key LIMIT ${READ_AT_ONCE}`,
    );
    this.selectLanes = database.prepareForArrays(
      `SELECT lane, claimable_at FROM lanes
       WHERE queue = ? AND claimable_at > ? AND claimable_at <= ? ORDER BY claimable_at`,
    );
    database.register(this);
  }

  dueLanes(queue: string, now: number, limit: number): Promise<string[]> {
    return this.database.read(() =>
      this.firstLanes(queue, -Infinity, now, limit).map(([lane]) => lane),
    );
  }

  nextDueAt(queue: string, now: number): Promise<number | undefined> {
    return this.database.read(() => this.firstLanes(queue, now, Number.MAX_VALUE, 1)[0]?.[1]);
  }

  claim({ queue, lane, now, leaseUntil, limit }: ClaimRequest): Promise<ClaimedTimer[]> {
    return this.database.write(() =>
      this.laneOf(queue, lane)
        .claim(now, limit, leaseUntil)
        .map((claimed) => ({ queue, lane, ...claimed })),
    );
  }

  renew({ queue, lane, key, token }: ClaimedTimer, leaseUntil: number): Promise<boolean> {
    return this.database.write(() => this.laneOf(queue, lane).renew(key, token, leaseUntil));
  }

  finish({ queue, lane, key, token }: ClaimedTimer, againAt?: number): Promise<void> {
    return this.database.write(() => this.laneOf(queue, lane).finish(key, token, againAt));
  }

  watch(queue: string, listener: () => void): Disposable {
    this.watchers.on(`set:${queue}`, listener);
    return { [Symbol.dispose]: () => this.watchers.off(`set:${queue}`, listener) };
  }

  /** A part of the view store's commit. Without a time it clears the timer. */
  set(queue: string, lane: string, key: string, dueAt?: number): void {
    this.laneOf(queue, lane).set(key, dueAt);
  }

  /** Tells the queue's watchers that a commit has set a timer. */
  notify(queue: string): void {
    this.watchers.emit(`set:${queue}`);
  }

  collect(): PendingSave {
    const [saved, deleted, lanes]: [Rows, Rows, Rows] = [[], [], []];
    this.lanes.forEach((byName, queue) =>
      byName.forEach((lane, name) => {
        const before = saved.length + deleted.length;
        lane.collect((key, dueAt) => {
          if (dueAt === undefined) deleted.push([queue, name, key]);
          else saved.push([queue, name, key, dueAt]);
        });
        if (saved.length + deleted.length > before) lanes.push([queue, name]);
      }),
    );
    return {
      writes: [
        { sql: SAVE, rows: saved },
        { sql: DELETE, rows: deleted },
        { sql: DELETE_LANE, rows: lanes },
        { sql: SAVE_LANE, rows: lanes },
      ],
      onSaved: () => {
        this.lanes.forEach(keepUnsaved);
        this.firstStored.clear();
      },
    };
  }

  forget(queue: string): void {
    this.lanes.delete(queue);
  }

  /** The lanes whose first timer can be claimed after one time and by the other, earliest first. */
  private firstLanes(queue: string, after: number, upTo: number, limit: number): LaneTime[] {
    const inMemory = this.lanes.get(queue);
    const [first] = entryOf(this.firstStored, queue, () =>
      this.storedLanes(queue, -Infinity, Infinity, 1),
    );
    const found = first && first[1] <= upTo ? this.storedLanes(queue, after, upTo, limit) : [];
    inMemory?.forEach((lane, name) => {
      const time = lane.earliest();
      if (time > after && time <= upTo) found.push([name, time]);
    });
    return found.sort((a, b) => a[1] - b[1]).slice(0, limit);
  }

  private storedLanes(queue: string, after: number, upTo: number, limit: number): LaneTime[] {
    const inMemory = this.lanes.get(queue);
    const found: LaneTime[] = [];
    for (const stored of this.selectLanes.iterate(queue, after, upTo)) {
      if (!inMemory?.has(stored[0]) && found.push(stored) >= limit) break;
    }
    return found;
  }

  private laneOf(queue: string, name: string): TimerLane {
    const byName = entryOf(this.lanes, queue, () => new Map<string, TimerLane>());
    return entryOf(
      byName,
      name,
      () => new TimerLane((after) => this.selectTimers.all(queue, name, ...after)),
    );
  }
}

function keepUnsaved(byName: Map<string, TimerLane>): void {
  byName.forEach((lane, name) => {
    lane.onSaved();
    if (lane.isEmpty) byName.delete(name);
  });
}
