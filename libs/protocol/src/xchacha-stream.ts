import { createDecipheriv, randomBytes, type DecipherChaCha20Poly1305 } from 'node:crypto';
import { hchacha } from '@noble/ciphers/chacha.js';
import { EnvelopeError } from './envelope-keys.js';

export const NONCE_BYTES = 24;
export const TAG_BYTES = 16;

const SUBKEY_NONCE_BYTES = 16;
const SIGMA = Buffer.from('expand 32-byte k');
/** Node's typings demand a length with associated data, but only CCM ciphers read it. */
const UNKNOWN_LENGTH = { plaintextLength: 0 };

export interface StreamKey {
  key: Uint8Array;
  associatedData: Uint8Array;
}

/** For ChaCha20-Poly1305 as RFC 8439 has it. */
export interface CipherSetup extends StreamKey {
  iv: Uint8Array;
}

/** Yields the ciphertext and then the tag. The caller chooses where that work is done. */
export type StreamCipher = (setup: CipherSetup) => AsyncIterable<Uint8Array>;

/** Yields a fresh nonce, the ciphertext and the tag of one XChaCha20-Poly1305 message. */
export async function* encryptStream(
  { key, associatedData }: StreamKey,
  cipher: StreamCipher,
): AsyncGenerator<Uint8Array> {
  const nonce = randomBytes(NONCE_BYTES);
  const { subkey, iv } = extendNonce(key, nonce);

  // The nonce waits for the first chunk, so a reader who stops after it still closes the source.
  let unsent = [nonce];
  for await (const chunk of cipher({ key: subkey, iv, associatedData })) {
    yield* [...unsent, chunk];
    unsent = [];
  }
}

/** The reverse. What it yields is authentic only once the iteration has ended without an error. */
export async function* decryptStream(
  streamKey: StreamKey,
  body: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let decipher: DecipherChaCha20Poly1305 | undefined;
  // First the incomplete nonce; then the latest bytes, which may turn out to be the tag.
  let held = Buffer.alloc(0);
  for await (const chunk of body) {
    held = Buffer.concat([held, chunk]);
    if (!decipher) {
      if (held.length < NONCE_BYTES) continue;
      decipher = startDecipher(streamKey, held.subarray(0, NONCE_BYTES));
      held = held.subarray(NONCE_BYTES);
    }
    if (held.length > TAG_BYTES) {
      yield decipher.update(held.subarray(0, -TAG_BYTES));
      held = held.subarray(-TAG_BYTES);
    }
  }
  if (!decipher || held.length < TAG_BYTES) {
    throw new EnvelopeError('The encrypted body is too short to hold a nonce and a tag.');
  }
  try {
    decipher.setAuthTag(held).final();
  } catch {
    throw new EnvelopeError(
      'The encrypted body failed authentication: it was altered or cut short, or the key is wrong.',
    );
  }
}

function startDecipher(
  { key, associatedData }: StreamKey,
  nonce: Uint8Array,
): DecipherChaCha20Poly1305 {
  const { subkey, iv } = extendNonce(key, nonce);
  const decipher = createDecipheriv('chacha20-poly1305', subkey, iv, { authTagLength: TAG_BYTES });
  return decipher.setAAD(associatedData, UNKNOWN_LENGTH);
}

/**
 * XChaCha20 is ChaCha20 under a subkey made from the nonce's first 16 bytes. Node lacks that step
 * and noble cannot stream, so noble makes the subkey and Node's cipher does the rest.
 */
function extendNonce(key: Uint8Array, nonce: Uint8Array): { subkey: Uint8Array; iv: Uint8Array } {
  const subkey = new Uint32Array(8);
  hchacha(words(SIGMA), words(key), words(nonce.subarray(0, SUBKEY_NONCE_BYTES)), subkey);
  const iv = Buffer.concat([Buffer.alloc(4), nonce.subarray(SUBKEY_NONCE_BYTES)]);
  return { subkey: new Uint8Array(subkey.buffer), iv };
}

/** Copies first, because a view of 32-bit words must be aligned. */
function words(bytes: Uint8Array): Uint32Array {
  return new Uint32Array(new Uint8Array(bytes).buffer);
}
