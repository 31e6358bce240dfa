import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import {
  LOCALHOST_ADDRESSES,
  mayConnect,
  mayTryHost,
  type OutboundPolicy,
} from './address-guard.js';
import { addressRefused } from './outbound-error.js';

export type Resolver = (name: string) => Promise<string[]>;

async function resolveWithSystem(name: string): Promise<string[]> {
  return (await lookup(name, { all: true })).map(({ address }) => address);
}

/**
 * A socket's `lookup` that yields only permitted addresses. The socket connects to the very
 * addresses judged here, so a name cannot change its answer between the check and the use.
 * Sockets skip `lookup` for IP literals: those must be judged beforehand.
 */
export function guardedLookup(
  policy: OutboundPolicy,
  resolve: Resolver = resolveWithSystem,
): LookupFunction {
  // The system resolver has few threads. Sharing keeps one slow name from taking them all.
  const underWay = new Map<string, Promise<string[]>>();

  async function addressesOf(name: string): Promise<string[]> {
    if (!mayTryHost(policy, name)) return [];
    if (name === 'localhost') return LOCALHOST_ADDRESSES;
    const answer = underWay.get(name) ?? resolve(name).finally(() => underWay.delete(name));
    underWay.set(name, answer);
    return answer;
  }

  return (name, options, callback) => {
    addressesOf(name).then(
      (addresses) => {
        const permitted = addresses
          .filter((address) => mayConnect(policy, address))
          .map((address) => ({ address, family: isIP(address) }));
        const [first] = permitted;
        if (!first) callback(addressRefused(policy, name), []);
        else if (options.all) callback(null, permitted);
        else callback(null, first.address, first.family);
      },
      (error: unknown) => callback(error as Error, []),
    );
  };
}
