import { createPublicKey, diffieHellman, hkdfSync, type KeyObject, randomBytes } from 'node:crypto';
import { x25519 } from '@noble/curves/ed25519.js';
import { KEY_BYTES, privateKeyFrom, rawPublicKeyOf } from './raw-keys.js';

export class EnvelopeError extends Error {
  override readonly name = 'EnvelopeError';
}

const HKDF_INFO = 'itpay-delivery-v1';
const BASE64_OR_BASE64URL = /^(?:[A-Za-z0-9+/]*|[\w-]*)={0,2}$/;
const HEX_KEY = /^[0-9a-f]{64}$/i;

/** Any private key exposes a point of low order, because X25519 clears the cofactor of them all. */
let probeKey: KeyObject | undefined;

/** An X25519 key pair, in base64. */
export function generateRecipientKeys(): { publicKey: string; privateKey: string } {
  const { publicKey, secretKey } = x25519.keygen();
  return { publicKey: toBase64(publicKey), privateKey: toBase64(secretKey) };
}

/** The error's message has no subject, so that the caller can put the field's name before it. */
export function parseRecipientKey(text: string): Uint8Array {
  const key = decodeBase64(text, KEY_BYTES);
  probeKey ??= privateKeyFrom('x25519', Buffer.alloc(KEY_BYTES, 1));
  agreeNatively(probeKey, key);
  return key;
}

/** With a one-time key pair whose private half is forgotten at once. */
export function agreeAsSender(recipientKey: Uint8Array): {
  secret: Uint8Array;
  ownKey: Uint8Array;
} {
  const privateKey = privateKeyFrom('x25519', randomBytes(KEY_BYTES));
  return { secret: agreeNatively(privateKey, recipientKey), ownKey: rawPublicKeyOf(privateKey) };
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

/** For the gateway's event loop, where noble would take longer than all the rest of a sale. */
function agreeNatively(privateKey: KeyObject, recipientKey: Uint8Array): Uint8Array {
  return agreeWith(recipientKey, () => {
    const x = Buffer.from(recipientKey).toString('base64url');
    const publicKey = createPublicKey({ key: { kty: 'OKP', crv: 'X25519', x }, format: 'jwk' });
    return diffieHellman({ privateKey, publicKey });
  });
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
