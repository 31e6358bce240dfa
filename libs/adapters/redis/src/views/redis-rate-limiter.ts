import { type RateLimit, RateLimiter, type RateVerdict } from '#libs/ports';
import type { ReconnectingClient } from '../connection/reconnecting-client.js';
import { Script } from '../connection/script.js';
import { expiryMs, type Keys } from '../keys.js';

/** More than the one hit a take adds, so that pruning outruns growth. */
const PRUNED_PER_TAKE = 8;

/**
 * A key is a list of hit times, newest first. Its window is full exactly when the hit `limit` back
 * is still inside it. The reply is then that hit's time.
 */
const TAKE = new Script<string | null>(`
local hits, now, place, windowMs, expiryMs, mode = KEYS[1], unpack(ARGV)

-- A hit far in the future means that the clock was set back, and must not lock the key out.
local function counts(takenAt)
  return math.abs(tonumber(now) - tonumber(takenAt)) < tonumber(windowMs)
end

local oldest = redis.call('LINDEX', hits, place)
if oldest and counts(oldest) then return oldest end
if mode == 'peek' then return end

redis.call('LPUSH', hits, now)
redis.call('PEXPIRE', hits, expiryMs)
for _ = 1, ${PRUNED_PER_TAKE} do
  local last = redis.call('LINDEX', hits, -1)
  if not last or counts(last) then break end
  redis.call('RPOP', hits)
end
`);

export class RedisRateLimiter extends RateLimiter {
  constructor(
    private readonly redis: ReconnectingClient,
    private readonly keys: Keys,
  ) {
    super();
  }

  take(key: string, rule: RateLimit, now: number): Promise<RateVerdict> {
    return this.run('take', key, rule, now);
  }

  peek(key: string, rule: RateLimit, now: number): Promise<RateVerdict> {
    return this.run('peek', key, rule, now);
  }

  private async run(
    mode: 'take' | 'peek',
    key: string,
    { limit, windowMs }: RateLimit,
    now: number,
  ): Promise<RateVerdict> {
    if (limit < 1) return { allowed: false, retryAfterMs: windowMs };
    const values = [now, limit - 1, windowMs, expiryMs(windowMs), mode];
    const oldest = await TAKE.run(this.redis, [this.keys.rate(key)], values);
    if (oldest === null) return { allowed: true };
    return { allowed: false, retryAfterMs: Number(oldest) + windowMs - now };
  }
}
