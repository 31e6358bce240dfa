import { createHash } from 'node:crypto';
import { NONCE_BYTES, Recipient, sodium, TAG_BYTES } from './recipient.js';

const BLOCK_BYTES = 64;

/** Also opens payloads that are too large to hold. */
export class StreamRecipient extends Recipient {
  /** Resolves with the plaintext's size and SHA-256, and rejects if the tag is wrong. */
  async open(delivery: any, body: AsyncIterable<Buffer> | Iterable<Buffer>) {
    let decryptor: Decryptor | undefined;
    let held = Buffer.alloc(0);
    for await (const chunk of body) {
      held = Buffer.concat([held, chunk]);
      if (!decryptor) {
        if (held.length < NONCE_BYTES) continue;
        decryptor = new Decryptor(this.keyFor(delivery), held.subarray(0, NONCE_BYTES));
        held = held.subarray(NONCE_BYTES);
      }
      const surelyCiphertext = Math.max(0, held.length - TAG_BYTES);
      decryptor.update(held.subarray(0, surelyCiphertext));
      held = held.subarray(surelyCiphertext);
    }
    if (!decryptor) throw new Error('The payload is shorter than a nonce');
    return decryptor.finish(held);
  }
}

/** libsodium's AEAD needs the whole message, so this joins its two halves as RFC 8439 does. */
class Decryptor {
  private readonly cipher = Buffer.alloc(sodium.crypto_stream_xchacha20_xor_STATEBYTES);
  private readonly mac = Buffer.alloc(sodium.crypto_onetimeauth_STATEBYTES);
  private readonly hash = createHash('sha256');
  private size = 0;

  constructor(key: Buffer, nonce: Buffer) {
    sodium.crypto_stream_xchacha20_xor_init(this.cipher, nonce, key);
    const macKey = this.xor(Buffer.alloc(BLOCK_BYTES)).subarray(0, 32);
    sodium.crypto_onetimeauth_init(this.mac, macKey);
  }

  update(ciphertext: Buffer) {
    sodium.crypto_onetimeauth_update(this.mac, ciphertext);
    this.hash.update(this.xor(ciphertext));
    this.size += ciphertext.length;
  }

  finish(tag: Buffer) {
    // Zeros up to a multiple of 16, the length of the associated data (none), then the message's.
    const trailer = Buffer.alloc(((16 - (this.size % 16)) % 16) + 16);
    trailer.writeBigUInt64LE(BigInt(this.size), trailer.length - 8);
    sodium.crypto_onetimeauth_update(this.mac, trailer);
    const expected = Buffer.alloc(TAG_BYTES);
    sodium.crypto_onetimeauth_final(this.mac, expected);
    if (!expected.equals(tag)) throw new Error('The payload fails authentication');
    return { size: this.size, checksum: this.hash.digest('hex') };
  }

  private xor(input: Buffer) {
    const output = Buffer.allocUnsafe(input.length);
    sodium.crypto_stream_xchacha20_xor_update(this.cipher, output, input);
    return output;
  }
}
