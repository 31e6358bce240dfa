import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { type CidrList, parseIpAddress } from '#libs/kernel';

export interface OutboundPolicy {
  /** With false, only `allowed` is called and no name is ever looked up. */
  allowPublic: boolean;
  /** What may be called although it is not public. */
  allowed: CidrList;
}

/** `localhost` means these by definition (RFC 6761), so no resolver is asked about it. */
export const LOCALHOST_ADDRESSES = ['127.0.0.1', '::1'];

/** All public IPv6 lies in here. It rules out what ipaddr.js has no name for, such as `::/96`. */
const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR('2000::/3');

/** An IPv6 address that wraps an IPv4 one is never public, whichever address it wraps. */
export function isPublicAddress(address: string): boolean {
  const parsed = parseIpAddress(address);
  if (parsed?.range() !== 'unicast') return false;
  return parsed instanceof ipaddr.IPv4 || parsed.match(GLOBAL_UNICAST);
}

export function mayConnect(policy: OutboundPolicy, address: string): boolean {
  return policy.allowed.has(address) || (policy.allowPublic && isPublicAddress(address));
}

/** What can be told without DNS. A name that passes is judged again by its addresses. */
export function mayTryHost(policy: OutboundPolicy, host: string): boolean {
  if (isIP(host) !== 0) return mayConnect(policy, host);
  if (host === 'localhost') return LOCALHOST_ADDRESSES.some((one) => mayConnect(policy, one));
  return policy.allowPublic;
}
