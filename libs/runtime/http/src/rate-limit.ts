import { Refusal, SECOND_MS } from '#libs/kernel';
import type { RateLimit, RateLimiter, RateVerdict } from '#libs/ports';

/** Counts one use, or throws the API's 429. `of` names what is counted, in the plural. */
export async function enforceRateLimit(
  limiter: RateLimiter,
  key: string,
  rule: RateLimit & { of: string },
  now: number,
): Promise<void> {
  assertAllowed(await limiter.take(key, rule, now), rule);
}

export function assertAllowed(verdict: RateVerdict, rule: RateLimit & { of: string }): void {
  if (verdict.allowed) return;
  const windowSeconds = rule.windowMs / SECOND_MS;
  const retryAfter = Math.max(1, Math.ceil(verdict.retryAfterMs / SECOND_MS));
  throw new Refusal(
    'rate_limit_exceeded',
    `The limit is ${rule.limit} ${rule.of} in ${windowSeconds} seconds.`,
    { limit: rule.limit, window_seconds: windowSeconds, retry_after: retryAfter },
    retryAfter,
  );
}
