export interface RateLimit {
  limit: number;
  windowMs: number;
}

export type RateVerdict = { allowed: true } | { allowed: false; retryAfterMs: number };

export abstract class RateLimiter {
  /**
   * Counts one use, unless `limit` uses were counted in the `windowMs` before `now`. The window
   * slides, and a refused use is not counted.
   */
  abstract take(key: string, rule: RateLimit, now: number): Promise<RateVerdict>;

  /** What `take` would answer. It counts nothing. */
  abstract peek(key: string, rule: RateLimit, now: number): Promise<RateVerdict>;
}
