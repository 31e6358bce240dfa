import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { decryptEnvelope, EnvelopeError, type EnvelopeOpener } from '#libs/protocol';
import { invalidArgument, ItPayError } from '../errors.js';
import type { PartialDownload } from './partial-download.js';

export interface Unpacked {
  file: string;
  size: number;
  checksum: string;
}

/** Throws if a key is malformed. One that is well formed but wrong shows only in the tag. */
export function checkKeys(opener: EnvelopeOpener): void {
  for (const name of ['privateKey', 'ephemeralPublicKey'] as const) {
    if (!opener[name] || typeof opener[name] !== 'string') {
      throw invalidArgument(`To decrypt, ${name} must be given, in base64.`);
    }
  }
  try {
    decryptEnvelope(opener, Readable.from([]));
  } catch (error) {
    throw error instanceof EnvelopeError ? invalidArgument(error.message) : error;
  }
}

/** Hashes what is on the disk, decrypting it first if there are keys. */
export async function unpack(
  { payload, plaintext }: Pick<PartialDownload, 'payload' | 'plaintext'>,
  opener: EnvelopeOpener | undefined,
  signal: AbortSignal | undefined,
): Promise<Unpacked> {
  const hash = createHash('sha256');
  let size = 0;
  const measure = (chunk: Uint8Array): Uint8Array => {
    signal?.throwIfAborted();
    hash.update(chunk);
    size += chunk.length;
    return chunk;
  };
  async function* decrypted(keys: EnvelopeOpener): AsyncGenerator<Uint8Array> {
    for await (const chunk of decryptEnvelope(keys, createReadStream(payload))) {
      yield measure(chunk);
    }
  }

  try {
    if (opener) await pipeline(decrypted(opener), createWriteStream(plaintext, { flush: true }));
    else for await (const chunk of createReadStream(payload)) measure(chunk as Buffer);
  } catch (error) {
    if (!(error instanceof EnvelopeError)) throw error;
    const hint = opener?.salt ? '' : ' A delivery with a salt also needs that.';
    throw new ItPayError('decryption_failed', error.message + hint);
  }
  return { file: opener ? plaintext : payload, size, checksum: hash.digest('hex') };
}
