import type { Statement } from '../sqlite/database.js';
import { UnwrittenMap } from './unwritten-map.js';
import type { WriteBehind } from './write-behind.js';

/** When each lane next has a timer to claim, so that finding work never walks a backlog. */
export class Lanes {
  private readonly stale = new UnwrittenMap<never>((queue, lane) => this.write(queue, lane));
  private readonly selectEarliestTimer: Statement<{ time: number | null }>;
  private readonly selectDue: Statement<{ lane: string }>;
  private readonly selectNext: Statement<{ time: number | null }>;
  private readonly save: Statement;
  private readonly delete: Statement;
  private readonly deleteQueue: Statement;

  constructor(database: WriteBehind) {
    database.keep(this.stale);
    this.selectEarliestTimer = database.prepare(
      'SELECT min(claimable_at) AS time FROM timers WHERE queue = ? AND lane = ?',
    );
    this.selectDue = database.prepare(
      'SELECT lane FROM lanes WHERE queue = ? AND claimable_at <= ? ORDER BY claimable_at LIMIT ?',
    );
    this.selectNext = database.prepare(
      'SELECT min(claimable_at) AS time FROM lanes WHERE queue = ? AND claimable_at > ?',
    );
    this.save = database.prepare(
      `INSERT INTO lanes VALUES (?, ?, ?) ON CONFLICT DO UPDATE
       SET claimable_at = excluded.claimable_at WHERE claimable_at <> excluded.claimable_at`,
    );
    this.delete = database.prepare('DELETE FROM lanes WHERE queue = ? AND lane = ?');
    this.deleteQueue = database.prepare('DELETE FROM lanes WHERE queue = ?');
  }

  due(queue: string, now: number, limit: number): string[] {
    this.stale.writeGroup(queue);
    return this.selectDue.all(queue, now, limit).map(({ lane }) => lane);
  }

  nextDueAt(queue: string, now: number): number | undefined {
    this.stale.writeGroup(queue);
    return this.selectNext.get(queue, now)?.time ?? undefined;
  }

  /** Belongs in every write that changes one of the lane's timers. */
  refresh(queue: string, lane: string): void {
    this.stale.set(queue, lane, null);
  }

  clearQueue(queue: string): void {
    this.deleteQueue.run(queue);
  }

  private write(queue: string, lane: string): void {
    const claimableAt = this.selectEarliestTimer.get(queue, lane)?.time ?? undefined;
    if (claimableAt === undefined) this.delete.run(queue, lane);
    else this.save.run(queue, lane, claimableAt);
  }
}
