import { encodeTime } from 'ulid';
import { derivedId, hashJson, hmacSha256 } from '#libs/kernel';

const GROUPS = 5;
const GROUP_LENGTH = 5;

/** 125 bits in Crockford's base 32. The same facts give the same key, so a retry makes no second one. */
export function deriveLicenseKey(secret: Uint8Array, facts: object): string {
  const bytes = hmacSha256(secret, hashJson(facts));
  // `encodeTime` writes any integer in that base.
  const group = (at: number): string =>
    encodeTime(bytes.readUInt32BE(4 * at) % 32 ** GROUP_LENGTH, GROUP_LENGTH);
  return Array.from({ length: GROUPS }, (_, at) => group(at)).join('-');
}

/** Forgives case, spaces, hyphens, a Chinese keyboard's wide letters, and O, I and L for 0 and 1. */
function normalKey(typed: string): string {
  return typed
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[\s\p{Dash}\p{Cf}]/gu, '')
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1');
}

/** No master key has a part in it, so a key leads to its stream with one read, also after a rotation. */
export function licenseIdOf(key: string): string {
  return derivedId('lic', { licenseKey: normalKey(key) });
}

/** Apps that name no instance share one seat. */
export function activationIdOf(key: string, instance = ''): string {
  return `act_${hmacSha256(Buffer.from(normalKey(key)), instance.trim()).toString('hex', 0, 12)}`;
}
