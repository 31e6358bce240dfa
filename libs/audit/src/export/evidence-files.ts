import { isJsonObject, OperatorError, tryParseJson } from '#libs/kernel';
import type { PublicJwk } from '#libs/protocol';
import { claimsOf } from '../checkpoints/checkpoint.js';
import { PUBLIC_KEYS } from './format.js';
import { textLines } from './text-lines.js';

const MAX_LENGTH = 1024 * 1024;

/** A saved `/.well-known/jwks.json`. */
export async function readKeysFile(path: string): Promise<PublicJwk[]> {
  const saved = tryParseJson(await smallText(path));
  const keys = PUBLIC_KEYS.safeParse(isJsonObject(saved) && saved.keys).data;
  if (keys) return keys;
  throw new OperatorError(`${path} is not a set of Ed25519 keys, as /.well-known/jwks.json is.`);
}

/** The JWS in a saved `/.well-known/itpay-checkpoint.json`, or a JWS by itself. */
export async function readCheckpointFile(path: string): Promise<string> {
  const text = await smallText(path);
  const saved = tryParseJson(text) ?? text;
  const jws = isJsonObject(saved) ? saved.jws : saved;
  if (typeof jws === 'string' && claimsOf(jws)) return jws;
  throw new OperatorError(`${path} is not a checkpoint, as /.well-known/itpay-checkpoint.json is.`);
}

/** Empty for a file that is too large to be either. */
async function smallText(path: string): Promise<string> {
  let text = '';
  for await (const line of textLines(path)) {
    text += line.text;
    if (text.length > MAX_LENGTH) return '';
  }
  return text;
}
