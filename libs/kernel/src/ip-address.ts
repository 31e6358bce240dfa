import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export type IpAddress = ipaddr.IPv4 | ipaddr.IPv6;

/** Takes only the usual notations. ipaddr.js alone would also read `127.1` and `0x7f.0.0.1`. */
export function parseIpAddress(text: string): IpAddress | undefined {
  const family = isIP(text);
  if (family === 0) return undefined;
  if (family === 4) return ipaddr.IPv4.parse(text);
  // ipaddr.js mistakes `::a.b.c.d` for `::ffff:a.b.c.d`, so it gets the all-hex form of a URL.
  const url = URL.parse(`http://[${text.replace(/%.*/, '')}]`);
  return url ? ipaddr.IPv6.parse(url.hostname.slice(1, -1)) : undefined;
}

/** The IPv4 address that an IPv4-mapped one stands for; any other address as it is. */
export function unmapped(address: IpAddress): IpAddress {
  const isMapped = address instanceof ipaddr.IPv6 && address.isIPv4MappedAddress();
  return isMapped ? address.toIPv4Address() : address;
}
