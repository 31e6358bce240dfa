import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';

export const KEY_BYTES = 32;

/** What RFC 8410 puts before the key in a PKCS #8 document. Node imports no bare one. */
const PKCS8_PREFIXES = {
  ed25519: Buffer.from('302e020100300506032b657004220420', 'hex'),
  x25519: Buffer.from('302e020100300506032b656e04220420', 'hex'),
};

export function privateKeyFrom(curve: keyof typeof PKCS8_PREFIXES, raw: Uint8Array): KeyObject {
  const key = Buffer.concat([PKCS8_PREFIXES[curve], raw]);
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
}

export function rawPublicKeyOf(privateKey: KeyObject): Buffer {
  const { x = '' } = createPublicKey(privateKey).export({ format: 'jwk' });
  return Buffer.from(x, 'base64url');
}
