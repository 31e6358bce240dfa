import { randomBytes } from 'node:crypto';
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';

const NONCE_BYTES = 24;

/** `context` names the value's place and owner, so that it cannot be opened anywhere else. */
export interface Sealer {
  seal(plaintext: string, context: string): string;
}

/** A random nonce and the XChaCha20-Poly1305 ciphertext, in base64url. */
export function sealBox(key: Uint8Array, plaintext: string, context: string): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = xchacha20poly1305(key, nonce, Buffer.from(context));
  return Buffer.concat([nonce, cipher.encrypt(Buffer.from(plaintext))]).toString('base64url');
}

export function openBox(key: Uint8Array, encoded: string, context: string): string {
  const box = Buffer.from(encoded, 'base64url');
  try {
    const cipher = xchacha20poly1305(key, box.subarray(0, NONCE_BYTES), Buffer.from(context));
    return Buffer.from(cipher.decrypt(box.subarray(NONCE_BYTES))).toString();
  } catch {
    throw new Error('The sealed value was altered, or was sealed for another context.');
  }
}
