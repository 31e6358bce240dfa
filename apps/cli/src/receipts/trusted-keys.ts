import { isJsonObject, OperatorError, tryParseJson } from '#libs/kernel';
import type { PublicJwk } from '#libs/protocol';
import type { Environment } from '#libs/runtime/settings';
import { ItPay } from '#libs/sdk';
import { namedGatewayUrl } from '../client/gateway-url.js';
import { readText } from '../client/read-text.js';

export interface KeyOptions {
  url?: string;
  keys?: string[];
}

interface KeySource {
  name: string;
  load(): Promise<PublicJwk[]>;
}

/** There is no default, and a bundle's `issuer` is never asked: a forger would name a gateway of their own. */
export function keySource({ url, keys: files }: KeyOptions, environment: Environment): KeySource {
  if (files && url !== undefined) throw new OperatorError('Give either --keys or --url.');
  if (files) {
    return {
      name: files.join(', '),
      load: async () => (await Promise.all(files.map(readKeys))).flat(),
    };
  }
  const gateway = namedGatewayUrl(url, environment);
  if (!gateway) {
    throw new OperatorError(
      'Say whose keys you trust: a gateway with --url or ITPAY_URL, or its saved /.well-known/jwks.json with --keys.',
    );
  }
  const name = `${gateway}/.well-known/jwks.json`;
  return { name, load: async () => keysIn(await new ItPay({ url: gateway }).receiptKeys(), name) };
}

async function readKeys(path: string): Promise<PublicJwk[]> {
  const saved = tryParseJson(await readText(path));
  if (saved === undefined)
    throw new OperatorError(`${path} is not JSON. Use jwks.json as the gateway sent it.`);
  return keysIn(saved, path);
}

function keysIn(set: unknown, name: string): PublicJwk[] {
  const listed: unknown[] = isJsonObject(set) && Array.isArray(set.keys) ? set.keys : [];
  const keys = listed.filter(isEd25519);
  if (keys.length === 0) throw notKeys(name);
  return keys;
}

function isEd25519(key: unknown): key is PublicJwk {
  return (
    isJsonObject(key) &&
    key.crv === 'Ed25519' &&
    typeof key.kid === 'string' &&
    typeof key.x === 'string'
  );
}

function notKeys(name: string): OperatorError {
  return new OperatorError(`${name} is not a set of Ed25519 keys, as a gateway publishes.`);
}
