import { randomBytes } from 'node:crypto';
import {
  agreeAsRecipient,
  agreeAsSender,
  contentKey,
  decodeBase64,
  naming,
  toBase64,
} from './envelope-keys.js';
import { KEY_BYTES } from './raw-keys.js';
import {
  decryptStream,
  encryptStream,
  NONCE_BYTES,
  type StreamCipher,
  TAG_BYTES,
} from './xchacha-stream.js';

/** The salted form also binds the ciphertext to its delivery, whose id is the associated data. */
export const KEY_DERIVATIONS = ['x25519-hkdf', 'x25519-hkdf-salted'] as const;

export type KeyDerivation = (typeof KEY_DERIVATIONS)[number];

/** How much longer an encrypted body is than its plaintext. */
export const ENVELOPE_OVERHEAD_BYTES = NONCE_BYTES + TAG_BYTES;

const SALT_BYTES = 16;

export interface EnvelopeRecipient {
  recipientKey: Uint8Array;
  keyDerivation: KeyDerivation;
  deliveryId: string;
}

export interface Envelope {
  ephemeralPublicKey: string;
  /** Only with the salted derivation. */
  salt?: string;
  /** Nonce, ciphertext, tag. It can be read once. */
  body: AsyncIterable<Uint8Array>;
}

export interface EnvelopeOpener {
  privateKey: string;
  ephemeralPublicKey: string;
  /** Its presence selects the salted derivation. */
  salt?: string;
  deliveryId: string;
}

export function encryptEnvelope(
  { recipientKey, keyDerivation, deliveryId }: EnvelopeRecipient,
  cipher: StreamCipher,
): Envelope {
  const { secret, ownKey } = naming("The recipient's key", () => agreeAsSender(recipientKey));
  const salt = keyDerivation === 'x25519-hkdf-salted' ? randomBytes(SALT_BYTES) : undefined;
  const key = contentKey(secret, salt);
  return {
    ephemeralPublicKey: toBase64(ownKey),
    ...(salt && { salt: toBase64(salt) }),
    body: encryptStream({ key, associatedData: associatedData(deliveryId, salt) }, cipher),
  };
}

/**
 * The tag comes last, so the plaintext must not be trusted before the iteration has ended without
 * an error: write it somewhere temporary until then. A malformed key throws before `body` is read.
 */
export function decryptEnvelope(
  opener: EnvelopeOpener,
  body: AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const privateKey = naming('The private key', () => decodeBase64(opener.privateKey, KEY_BYTES));
  const salt = naming('The salt', () =>
    opener.salt ? decodeBase64(opener.salt, SALT_BYTES) : undefined,
  );
  const secret = naming('The ephemeral public key', () =>
    agreeAsRecipient(privateKey, decodeBase64(opener.ephemeralPublicKey, KEY_BYTES)),
  );
  const key = contentKey(secret, salt);
  return decryptStream({ key, associatedData: associatedData(opener.deliveryId, salt) }, body);
}

function associatedData(deliveryId: string, salt: Uint8Array | undefined): Uint8Array {
  return Buffer.from(salt ? deliveryId : '');
}
