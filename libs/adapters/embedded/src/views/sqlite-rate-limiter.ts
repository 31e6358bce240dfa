import { type RateLimit, RateLimiter, type RateVerdict } from '#libs/views';
import type { Statement } from '../sqlite/database.js';
import type { WriteBehind } from './write-behind.js';

/** More than the one row a take adds, so that pruning outruns growth without a background job. */
const PRUNED_PER_TAKE = 8;

/**
 * A key's hits are numbered in order. Its window is full exactly when the hit `limit` back is
 * still inside it, so one look-up decides, however high the limit.
 */
export class SqliteRateLimiter extends RateLimiter {
  private readonly selectLastNumber: Statement<{ number: number | null }>;
  private readonly selectHit: Statement<{ takenAt: number }>;
  private readonly selectExpired: Statement<{ key: string; number: number }>;
  private readonly insert: Statement;
  private readonly delete: Statement;

  constructor(private readonly database: WriteBehind) {
    super();
    this.selectLastNumber = database.prepare(
      'SELECT max(number) AS number FROM rate_hits WHERE key = ?',
    );
    this.selectHit = database.prepare(
      'SELECT taken_at AS takenAt FROM rate_hits WHERE key = ? AND number = ?',
    );
    this.selectExpired = database.prepare(
      `SELECT key, number FROM rate_hits WHERE expires_at <= ?
       ORDER BY expires_at LIMIT ${PRUNED_PER_TAKE}`,
    );
    this.insert = database.prepare('INSERT INTO rate_hits VALUES (?, ?, ?, ?)');
    this.delete = database.prepare('DELETE FROM rate_hits WHERE key = ? AND number = ?');
  }

  take(key: string, { limit, windowMs }: RateLimit, now: number): Promise<RateVerdict> {
    return this.database.write((): RateVerdict => {
      if (limit < 1) return { allowed: false, retryAfterMs: windowMs };

      const number = (this.selectLastNumber.get(key)?.number ?? 0) + 1;
      const oldest = this.selectHit.get(key, number - limit);
      // A hit far in the future means that the clock was set back, and must not lock the key out.
      if (oldest && Math.abs(now - oldest.takenAt) < windowMs) {
        return { allowed: false, retryAfterMs: oldest.takenAt + windowMs - now };
      }

      this.insert.run(key, number, now, now + windowMs);
      for (const hit of this.selectExpired.all(now)) this.delete.run(hit.key, hit.number);
      return { allowed: true };
    });
  }
}
