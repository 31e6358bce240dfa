import ipaddr from 'ipaddr.js';
import { scopeKey, SECOND_MS } from '#libs/kernel';
import type { RateLimiter } from '#libs/ports';
import type { Settings } from '#libs/runtime/settings';
import type { Principal } from './access.js';
import { enforceRateLimit } from './rate-limit.js';

/** Counts a request to a route that needs no key. Each `allowance` is counted apart. */
export function enforcePublicRateLimit(
  limiter: RateLimiter,
  settings: Pick<Settings, 'publicRequestsPerMinute'>,
  { scope, ip }: Principal,
  now: number,
  allowance = 'public',
): Promise<void> {
  const caller = scope ? scopeKey(scope) : networkOf(ip);
  const rule = { limit: settings.publicRequestsPerMinute, windowMs: 60 * SECOND_MS };
  return enforceRateLimit(limiter, `${allowance}:${caller}`, { ...rule, of: 'requests' }, now);
}

/** One IPv6 subscriber has a whole /64 of addresses to choose from. */
export function networkOf(ip: string): string {
  if (!ipaddr.isValid(ip)) return 'unknown';
  const address = ipaddr.process(ip);
  if (address instanceof ipaddr.IPv4) return address.toString();
  return Buffer.from(address.toByteArray()).toString('hex', 0, 8);
}
