import {
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  hkdfSync,
  randomBytes,
} from 'node:crypto';
import { x25519 } from '@noble/curves/ed25519.js';

export class EnvelopeError extends Error {
  override readonly name = 'EnvelopeError';
}

export const KEY_BYTES = 32;

const HKDF_INFO = 'itpay-delivery-v1';
const BASE64_OR_BASE64URL = /^(?:[A-Za-z0-9+/]*|[\w-]*)={0,2}$/;
const HEX_KEY = /^[0-9a-f]{64}$/i;
const PKCS8_X25519_PREFIX = Buffer.from('302e020100300506032b656e04220420', 'hex');

/** An X25519 key pair, in base64. */
export function generateRecipientKeys(): { publicKey: string; privateKey: string } {
  const { publicKey, secretKey } = x25519.keygen();
  return { publicKey: toBase64(publicKey), privateKey: toBase64(secretKey) };
}

/** The error's message has no subject, so that the caller can put the field's name before it. */
export function parseRecipientKey(text: string): Uint8Array {
  const key = decodeBase64(text, KEY_BYTES);
  // Any private key exposes a point of low order, because X25519 clears the cofactor of them all.
  agreeAsSender(key);
  return key;
}

/**
 * With a one-time key pair whose private half is forgotten at once. It runs on the gateway's event
 * loop, where noble would take longer than all the rest of a sale.
 */
export function agreeAsSender(recipientKey: Uint8Array): {
  secret: Uint8Array;
  ownKey: Uint8Array;
} {
  const key = Buffer.concat([PKCS8_X25519_PREFIX, randomBytes(KEY_BYTES)]);
  const privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
  const secret = agreeWith(recipientKey, () => {
    const x = Buffer.from(recipientKey).toString('base64url');
    const publicKey = createPublicKey({ key: { kty: 'OKP', crv: 'X25519', x }, format: 'jwk' });
    return diffieHellman({ privateKey, publicKey });
  });
  const { x = '' } = createPublicKey(privateKey).export({ format: 'jwk' });
  return { secret, ownKey: Buffer.from(x, 'base64url') };
}

export function agreeAsRecipient(privateKey: Uint8Array, senderKey: Uint8Array): Uint8Array {
  return agreeWith(senderKey, () => x25519.getSharedSecret(privateKey, senderKey));
}

export function contentKey(secret: Uint8Array, salt: Uint8Array | undefined): Uint8Array {
  return new Uint8Array(hkdfSync('sha256', secret, salt ?? '', HKDF_INFO, KEY_BYTES));
}

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('base64');
}

/** Node's own decoder skips what it does not understand, and would turn a typo into another key. */
export function decodeBase64(text: string, expectedBytes: number): Uint8Array {
  const encoded = text.trim();
  if (HEX_KEY.test(encoded)) throw new EnvelopeError('must be base64, but looks like hex');
  if (!BASE64_OR_BASE64URL.test(encoded)) throw new EnvelopeError('must be base64 or base64url');
  const bytes = Buffer.from(encoded, 'base64');
  if (bytes.length !== expectedBytes) {
    throw new EnvelopeError(`must be ${expectedBytes} bytes, but is ${bytes.length}`);
  }
  const standard = encoded.replaceAll('-', '+').replaceAll('_', '/');
  const canonical = bytes.toString('base64');
  if (standard !== canonical && standard !== canonical.replaceAll('=', '')) {
    throw new EnvelopeError('must be base64 or base64url, but its ending is malformed');
  }
  return new Uint8Array(bytes);
}

/** Runs `parse`, and completes the message of its refusal with the thing refused. */
export function naming<Result>(subject: string, parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    if (error instanceof EnvelopeError) throw new EnvelopeError(`${subject} ${error.message}.`);
    throw error;
  }
}

function agreeWith(publicKey: Uint8Array, agree: () => Uint8Array): Uint8Array {
  if (publicKey.length !== KEY_BYTES) {
    throw new EnvelopeError(`must be ${KEY_BYTES} bytes, but is ${publicKey.length}`);
  }
  try {
    return agree();
  } catch {
    throw new EnvelopeError('must not be a point of low order, with which anyone could decrypt');
  }
}
