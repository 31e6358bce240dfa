import { hkdfSync, randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';

// It ships no typings.
export const sodium = createRequire(import.meta.url)('sodium-native');

export const NONCE_BYTES = 24;
export const TAG_BYTES = 16;
export const ENVELOPE_OVERHEAD_BYTES = NONCE_BYTES + TAG_BYTES;

/** The holder of an X25519 key, who decrypts with libsodium and none of the gateway's code. */
export class Recipient {
  readonly publicKey = Buffer.alloc(32);
  private readonly privateKey = randomBytes(32);

  constructor() {
    sodium.crypto_scalarmult_base(this.publicKey, this.privateKey);
  }

  /** What makes a delivery request an encrypted one. */
  fields(encryption: object = {}) {
    const public_key = this.publicKey.toString('base64');
    return {
      type: 'encrypted_payload',
      encryption: { algorithm: 'xchacha20-poly1305', public_key, ...encryption },
    };
  }

  decrypt(body: Buffer, delivery: any) {
    const plaintext = Buffer.alloc(body.length - ENVELOPE_OVERHEAD_BYTES);
    sodium.crypto_aead_xchacha20poly1305_ietf_decrypt(
      plaintext,
      null,
      body.subarray(NONCE_BYTES),
      isSalted(delivery) ? Buffer.from(delivery.id) : null,
      body.subarray(0, NONCE_BYTES),
      this.keyFor(delivery),
    );
    return plaintext;
  }

  protected keyFor(delivery: any) {
    const { ephemeral_public_key, salt } = delivery.encryption;
    const shared = Buffer.alloc(32);
    sodium.crypto_scalarmult(shared, this.privateKey, Buffer.from(ephemeral_public_key, 'base64'));
    const saltBytes = Buffer.from(isSalted(delivery) ? salt : '', 'base64');
    return Buffer.from(hkdfSync('sha256', shared, saltBytes, 'itpay-delivery-v1', 32));
  }
}

function isSalted({ encryption }: any) {
  return encryption.key_derivation === 'x25519-hkdf-salted';
}
