import { parseIpAddress, unmapped, type IpAddress } from './ip-address.js';

interface Cidr {
  network: IpAddress;
  prefixBits: number;
}

const ADDRESS_BITS = { ipv4: 32, ipv6: 128 };
const MAPPED_PREFIX_BITS = ADDRESS_BITS.ipv6 - ADDRESS_BITS.ipv4;

export class CidrList {
  private constructor(private readonly ranges: Cidr[]) {}

  /** Reads comma-separated CIDRs and bare addresses. Empty text is the empty list. */
  static parse(text: string): CidrList {
    const entries = text.split(',').map((entry) => entry.trim());
    return new CidrList(entries.filter((entry) => entry !== '').map(parseCidr));
  }

  /** In the form that `parse` reads. */
  toString(): string {
    return this.ranges
      .map(({ network, prefixBits }) => `${network.toString()}/${prefixBits}`)
      .join();
  }

  /** Whether each of the other's ranges lies within one of these. */
  covers(other: CidrList): boolean {
    return other.ranges.every((inner) =>
      this.ranges.some(
        ({ network, prefixBits }) =>
          network.kind() === inner.network.kind() &&
          prefixBits <= inner.prefixBits &&
          inner.network.match(network, prefixBits),
      ),
    );
  }

  /** An IPv4-mapped address, as a dual-stack socket reports it, counts as its IPv4 address. */
  has(address: string): boolean {
    const parsed = parseIpAddress(address);
    if (!parsed) return false;
    const candidate = unmapped(parsed);
    return this.ranges.some(
      ({ network, prefixBits }) =>
        network.kind() === candidate.kind() && candidate.match(network, prefixBits),
    );
  }
}

function parseCidr(entry: string): Cidr {
  const [, address = '', prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  const network = parseIpAddress(address);
  if (network) {
    const addressBits = ADDRESS_BITS[network.kind()];
    const prefixBits = prefix === undefined ? addressBits : Number(prefix);
    if (prefixBits <= addressBits) return unmappedCidr({ network, prefixBits });
  }
  throw new Error(
    `expected comma-separated IP addresses or CIDRs such as 10.0.0.0/8, but found "${entry}"`,
  );
}

function unmappedCidr(cidr: Cidr): Cidr {
  const network = unmapped(cidr.network);
  if (network === cidr.network || cidr.prefixBits < MAPPED_PREFIX_BITS) return cidr;
  return { network, prefixBits: cidr.prefixBits - MAPPED_PREFIX_BITS };
}
