import type { Personal } from '#libs/contracts';
import { hmacSha256, type Scope, scopeKey, sha256Hex } from '#libs/kernel';
import type { Keyring } from '#libs/runtime/secrets';
import { normalName } from './buyer-name.js';

/** Each term is an entry in an index, so one payment must not make thousands. */
export const MAX_SEARCHED_VALUES = 100;
const TERM_LENGTH = 20;

/** The payer's address and ids, then the metadata's texts and numbers at any depth. */
export function searchedValues({ payer, metadata }: Personal): string[] {
  const values = scalarsIn([payer?.email, payer?.humanId, payer?.agentId, metadata]);
  return [...new Set(values.map(normalName))].filter(Boolean).slice(0, MAX_SEARCHED_VALUES);
}

function scalarsIn(value: unknown): string[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)];
  return value && typeof value === 'object' ? Object.values(value).flatMap(scalarsIn) : [];
}

/** Without the master key, nobody can test a guess against it. */
export function keyedTerm(keyring: Keyring, owner: Scope, value: string, keyId?: string): string {
  const hash = hmacSha256(keyring.derive('search-term', keyId), `${scopeKey(owner)}:${value}`);
  return hash.toString('hex').slice(0, TERM_LENGTH);
}

/** For a value that the log holds in clear anyway. It only gives the index a short, safe name. */
export function plainTerm(value: string): string {
  return sha256Hex(value).slice(0, TERM_LENGTH);
}
