import { type RateLimit, RateLimiter, type RateVerdict } from '#libs/ports';
import type { Statement } from '../sqlite/database.js';
import type { PendingSave, WriteBuffer, WriteBehind } from './write-behind.js';

/** More than the one row a take adds, so that pruning outruns growth without a background job. */
const PRUNED_PER_TAKE = 8;

const SAVE = 'INSERT OR REPLACE INTO rate_hits VALUES (?, ?, ?, ?)';
const PRUNE = `DELETE FROM rate_hits WHERE (key, number) IN
  (SELECT key, number FROM rate_hits WHERE expires_at <= ? ORDER BY expires_at LIMIT ?)`;

type Hit = [key: string, number: number, takenAt: number, expiresAt: number];

/**
 * A key's hits are numbered in order. Its window is full exactly when the hit `limit` back is
 * still inside it, so one look-up decides, however high the limit.
 */
export class SqliteRateLimiter extends RateLimiter implements WriteBuffer {
  /** Each key's latest hits, in order. */
  private readonly unsaved = new Map<string, Hit[]>();
  private readonly selectLastNumber: Statement<{ number: number | null }>;
  private readonly selectHit: Statement<{ takenAt: number }>;
  private lastTakenAt = 0;

  constructor(private readonly database: WriteBehind) {
    super();
    this.selectLastNumber = database.prepare(
      'SELECT max(number) AS number FROM rate_hits WHERE key = ?',
    );
    this.selectHit = database.prepare(
      'SELECT taken_at AS takenAt FROM rate_hits WHERE key = ? AND number = ?',
    );
    database.register(this);
  }

  take(key: string, rule: RateLimit, now: number): Promise<RateVerdict> {
    return this.database.write((): RateVerdict => {
      const number = this.nextNumber(key);
      const verdict = this.judge(key, number, rule, now);
      if (!verdict.allowed) return verdict;

      const hits = this.unsaved.get(key) ?? [];
      hits.push([key, number, now, now + rule.windowMs]);
      this.unsaved.set(key, hits);
      this.lastTakenAt = now;
      return verdict;
    });
  }

  peek(key: string, rule: RateLimit, now: number): Promise<RateVerdict> {
    return this.database.read(() => this.judge(key, this.nextNumber(key), rule, now));
  }

  collect(): PendingSave {
    const rows = [...this.unsaved.values()].flat();
    const counts = Array.from(this.unsaved, ([key, hits]) => ({ key, hits, count: hits.length }));
    const pruning = rows.length > 0 ? [[this.lastTakenAt, PRUNED_PER_TAKE * rows.length]] : [];
    return {
      writes: [
        { sql: SAVE, rows },
        { sql: PRUNE, rows: pruning },
      ],
      onSaved: () => {
        for (const { key, hits, count } of counts) {
          hits.splice(0, count);
          if (hits.length === 0) this.unsaved.delete(key);
        }
      },
    };
  }

  private nextNumber(key: string): number {
    return (this.unsaved.get(key)?.at(-1)?.[1] ?? this.selectLastNumber.get(key)?.number ?? 0) + 1;
  }

  private judge(
    key: string,
    number: number,
    { limit, windowMs }: RateLimit,
    now: number,
  ): RateVerdict {
    if (limit < 1) return { allowed: false, retryAfterMs: windowMs };
    const oldestAt = this.unsaved.get(key)?.at(-limit)?.[2] ?? this.storedTime(key, number - limit);
    // A hit far in the future means that the clock was set back, and must not lock the key out.
    return oldestAt !== undefined && Math.abs(now - oldestAt) < windowMs
      ? { allowed: false, retryAfterMs: oldestAt + windowMs - now }
      : { allowed: true };
  }

  private storedTime(key: string, number: number): number | undefined {
    return number < 1 ? undefined : this.selectHit.get(key, number)?.takenAt;
  }
}
