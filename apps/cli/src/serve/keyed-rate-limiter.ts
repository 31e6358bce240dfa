import { hmacSha256 } from '#libs/kernel';
import type { RateLimiter } from '#libs/ports';
import type { Keyring } from '#libs/runtime/secrets';

/** Limits are named after callers' IP addresses, which no erasure could find. So only keyed hashes are stored. */
export function withKeyedNames(limiter: RateLimiter, keyring: Keyring): RateLimiter {
  const key = keyring.derive('rate-limit');
  const keyed = (name: string): string => hmacSha256(key, name).toString('base64url', 0, 16);
  return {
    take: (name, rule, now) => limiter.take(keyed(name), rule, now),
    peek: (name, rule, now) => limiter.peek(keyed(name), rule, now),
  };
}
