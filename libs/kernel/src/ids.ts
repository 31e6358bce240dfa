import { randomInt } from 'node:crypto';
import { encodeTime } from 'ulid';
import { v7 as uuidv7, validate as isUuid } from 'uuid';
import { hashJson } from './hash.js';

export type IdPrefix =
  | 'm'
  | 'k'
  | 'pi'
  | 'del'
  | 'ed'
  | 'evt'
  | 'req'
  | 'dl'
  | 'blob'
  | 'sub'
  | 'we'
  | 'wd'
  | 'ses'
  | 'ch'
  | 'bill'
  | 'conf'
  | 'att'
  | 'bk'
  | 'er'
  | 'lk'
  | 'mail'
  | 'pool'
  | 'lic'
  | 'cpn'
  | 'img'
  | 'rep'
  | 'mem'
  | 'op'
  | 'tok'
  | 'act';

const CROCKFORD_BASE32 = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

/** A prefixed ULID. The random part is drawn afresh each time, so no id can be guessed from another. */
export function newId(prefix: IdPrefix): string {
  // `encodeTime` writes any integer in base 32, and eight digits hold 40 bits.
  const random = (): string => encodeTime(randomInt(2 ** 40), 8);
  return `${prefix}_${encodeTime(Date.now())}${random()}${random()}`;
}

/** The same facts give the same id, so a retry cannot create a second object. */
export function derivedId(prefix: IdPrefix, facts: object): string {
  const bytes = Buffer.from(hashJson(facts), 'hex').subarray(0, 26);
  return `${prefix}_${Array.from(bytes, (byte) => CROCKFORD_BASE32.charAt(byte % 32)).join('')}`;
}

/** Ids become parts of stream names and keys, so a caller's text is checked first. */
export function isId(prefix: IdPrefix, text: string): boolean {
  return text.startsWith(`${prefix}_`) && /^[0-9A-Z]{26}$/.test(text.slice(prefix.length + 1));
}

/** The protocol gives manifests UUIDv7 ids. */
export function newServiceId(): string {
  return uuidv7();
}

export function isServiceId(text: string): boolean {
  return isUuid(text);
}
