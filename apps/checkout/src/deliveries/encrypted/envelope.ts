// In plain JavaScript, because a page that is not served over HTTPS has no `crypto.subtle`.
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { equalBytes } from '@noble/ciphers/utils.js';
import { x25519 } from '@noble/curves/ed25519.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Wording } from '#libs/web/wording';
import type { Encryption } from '../../gateway/api.js';

const HKDF_INFO = 'itpay-delivery-v1';
const KEY_BYTES = 32;
const NONCE_BYTES = 24;
const KEY_IN_BASE64 = /^[\w+/-]{43}=?$/;

export class DecryptionError extends Error {
  override readonly name = 'DecryptionError';

  constructor(readonly problem: keyof Wording['decryptionProblems']) {
    super(problem);
  }
}

/** Opens a whole payload: the nonce, the ciphertext and the tag. */
export type Decrypt = (payload: Uint8Array) => Uint8Array<ArrayBuffer>;

/** Throws unless the file was encrypted to that key, which needs none of the file. */
export function decrypterFor(keyText: string, deliveryId: string, encryption: Encryption): Decrypt {
  const { public_key = '', ephemeral_public_key = '', salt } = encryption;
  const encoded = keyText.replace(/\s/g, '');
  if (!KEY_IN_BASE64.test(encoded)) throw new DecryptionError('malformedKey');
  const privateKey = fromBase64(encoded);
  const recipientKey = fromBase64(public_key);
  if (equalBytes(privateKey, recipientKey)) throw new DecryptionError('publicKey');
  // X25519 ignores a public key's top bit.
  const canonical = recipientKey.map((byte, at) => (at === KEY_BYTES - 1 ? byte & 0x7f : byte));
  if (!equalBytes(x25519.getPublicKey(privateKey), canonical))
    throw new DecryptionError('wrongKey');

  const utf8 = new TextEncoder();
  const secret = x25519.getSharedSecret(privateKey, fromBase64(ephemeral_public_key));
  const key = hkdf(sha256, secret, fromBase64(salt ?? ''), utf8.encode(HKDF_INFO), KEY_BYTES);
  const associatedData = utf8.encode(salt ? deliveryId : '');
  return (payload) => {
    const cipher = xchacha20poly1305(key, payload.subarray(0, NONCE_BYTES), associatedData);
    try {
      return cipher.decrypt(payload.subarray(NONCE_BYTES));
    } catch {
      throw new DecryptionError('altered');
    }
  };
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}
