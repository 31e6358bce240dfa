import { hmacSha256, type Scope, scopeKey } from '#libs/kernel';
import { networkOf, type Principal } from '#libs/runtime/http';
import type { Keyring } from '#libs/runtime/secrets';

/** How `networkOf` writes an IPv6 /64. The group is its /48. */
const IPV6_NETWORK = /^([0-9a-f]{12})[0-9a-f]{4}$/;

/** Whom a buyer's holds are counted against, the narrowest first. Nobody, for the seller's own key. */
export function callersOf({ scope, ip }: Principal, seller: Scope): string[] {
  if (scope) return scope.merchantId === seller.merchantId ? [] : [scopeKey(scope)];
  const network = networkOf(ip);
  // A subscriber often has a whole /56 or /48 to choose networks from.
  const site = IPV6_NETWORK.exec(network)?.[1];
  return site ? [network, site] : [network];
}

/** The log cannot be erased, so it gets a keyed hash of the address, different for each product. */
export function pseudonymOf(caller: string, stockId: string, keyring: Keyring): string {
  const key = keyring.derive('stock-hold-caller');
  return hmacSha256(key, `${stockId} ${caller}`).toString('base64url', 0, 12);
}
