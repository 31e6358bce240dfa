import { createCipheriv, hkdfSync } from 'node:crypto';
import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  decryptEnvelope,
  encryptEnvelope,
  ENVELOPE_OVERHEAD_BYTES,
  EnvelopeError,
  generateRecipientKeys,
  KEY_DERIVATIONS,
  parseRecipientKey,
  type EnvelopeOpener,
  type KeyDerivation,
} from './index.js';

// It ships no typings.
const sodium = createRequire(import.meta.url)('sodium-native');

const { publicKey, privateKey } = generateRecipientKeys();
const recipientKey = parseRecipientKey(publicKey);
const deliveryId = 'del_1';
const recipient = { recipientKey, keyDerivation: 'x25519-hkdf', deliveryId } as const;
const goods = Buffer.from('The goods that were paid for.');

/** Cuts the bytes into chunks of those sizes, and one more with what is left. */
async function* chunked(bytes: Uint8Array, sizes: number[] = []) {
  let offset = 0;
  for (const size of sizes) yield bytes.subarray(offset, (offset += size));
  if (offset < bytes.length) yield bytes.subarray(offset);
}

function encryptHere(to: Parameters<typeof encryptEnvelope>[0], source: AsyncIterable<Uint8Array>) {
  return encryptEnvelope(to, async function* ({ key, iv, associatedData }) {
    const cipher = createCipheriv('chacha20-poly1305', key, iv, { authTagLength: 16 });
    cipher.setAAD(associatedData, { plaintextLength: 0 });
    for await (const chunk of source) yield cipher.update(chunk);
    yield Buffer.concat([cipher.final(), cipher.getAuthTag()]);
  });
}

async function encrypt(keyDerivation: KeyDerivation, plaintext: Uint8Array, sizes?: number[]) {
  const source = chunked(plaintext, sizes);
  const { body, ...header } = encryptHere({ ...recipient, keyDerivation }, source);
  return { opener: { ...header, privateKey, deliveryId }, body: await buffer(body) };
}

function decrypt(opener: EnvelopeOpener, body: Uint8Array, sizes?: number[]) {
  return buffer(decryptEnvelope(opener, chunked(body, sizes)));
}

function decryptWithLibsodium({ ephemeralPublicKey, salt }: EnvelopeOpener, body: Buffer) {
  const bytes = (text = '') => Buffer.from(text, 'base64');
  const shared = Buffer.alloc(32);
  sodium.crypto_scalarmult(shared, bytes(privateKey), bytes(ephemeralPublicKey));
  const plaintext = Buffer.alloc(body.length - 40);
  sodium.crypto_aead_xchacha20poly1305_ietf_decrypt(
    plaintext,
    null,
    body.subarray(24),
    salt ? Buffer.from(deliveryId) : null,
    body.subarray(0, 24),
    Buffer.from(hkdfSync('sha256', shared, bytes(salt), 'itpay-delivery-v1', 32)),
  );
  return plaintext;
}

describe.each(KEY_DERIVATIONS)('%s', (keyDerivation) => {
  it('is read by libsodium and by us, at any size and however it is chunked', async () => {
    const sizes = fc.array(fc.nat(70), { maxLength: 12 });
    const plaintexts = fc.uint8Array({ maxLength: 300, size: 'max' });
    const roundTrip = fc.property(plaintexts, sizes, sizes, async (plain, going, coming) => {
      const { opener, body } = await encrypt(keyDerivation, plain, going);
      expect(body).toHaveLength(plain.length + ENVELOPE_OVERHEAD_BYTES);
      expect(decryptWithLibsodium(opener, body).equals(plain)).toBe(true);
      expect((await decrypt(opener, body, coming)).equals(plain)).toBe(true);
    });
    await fc.assert(roundTrip, {
      seed: 1,
      numRuns: 60,
      examples: [
        [new Uint8Array(), [], []],
        [new Uint8Array(), [0], Array(40).fill(1)],
        [new Uint8Array(2 ** 20 + 1).fill(7), [65_536, 1], [24, 2 ** 20]],
      ],
    });
  });

  it('uses a fresh key pair and nonce each time', async () => {
    const first = await encrypt(keyDerivation, goods);
    const second = await encrypt(keyDerivation, goods);
    expect(first.opener.ephemeralPublicKey).not.toBe(second.opener.ephemeralPublicKey);
    expect(first.body.subarray(0, 24)).not.toEqual(second.body.subarray(0, 24));
  });

  it('refuses a body with any byte changed, or cut anywhere', async () => {
    const { opener, body } = await encrypt(keyDerivation, goods);
    for (const [index, byte] of body.entries()) {
      await expect(decrypt(opener, body.with(index, byte ^ 1))).rejects.toThrow(EnvelopeError);
      await expect(decrypt(opener, body.subarray(0, index))).rejects.toThrow(
        index < ENVELOPE_OVERHEAD_BYTES ? 'too short' : 'failed authentication',
      );
    }
  });

  it('refuses another private key', async () => {
    const { opener, body } = await encrypt(keyDerivation, goods);
    const stranger = { ...opener, privateKey: generateRecipientKeys().privateKey };
    await expect(decrypt(stranger, body)).rejects.toThrow('the key is wrong');
  });
});

it('has no salt by default, and does not depend on the delivery id', async () => {
  const { opener, body } = await encrypt('x25519-hkdf', goods);
  expect(opener).not.toHaveProperty('salt');
  expect(await decrypt({ ...opener, deliveryId: 'del_2' }, body)).toEqual(goods);
});

it('binds a salted body to its salt and its delivery', async () => {
  const { opener, body } = await encrypt('x25519-hkdf-salted', goods);
  expect(Buffer.from(opener.salt!, 'base64')).toHaveLength(16);
  await expect(decrypt({ ...opener, deliveryId: 'del_2' }, body)).rejects.toThrow(EnvelopeError);
  await expect(decrypt({ ...opener, salt: undefined }, body)).rejects.toThrow(EnvelopeError);
});

it.each([
  ['privateKey', 'The private key must be 32 bytes, but is 3.'],
  ['ephemeralPublicKey', 'The ephemeral public key must be 32 bytes, but is 3.'],
  ['salt', 'The salt must be 16 bytes, but is 3.'],
])('names a malformed %s before it reads the body', async (field, message) => {
  const { opener, body } = await encrypt('x25519-hkdf-salted', goods);
  expect(() => decryptEnvelope({ ...opener, [field]: 'AAAA' }, chunked(body))).toThrow(message);
});

it('refuses a point of low order at either end', async () => {
  const { opener, body } = await encrypt('x25519-hkdf', goods);
  const point = Buffer.alloc(32);
  expect(() => encryptHere({ ...recipient, recipientKey: point }, chunked(goods))).toThrow(
    "The recipient's key must not be a point of low order",
  );
  const forged = { ...opener, ephemeralPublicKey: point.toString('base64') };
  expect(() => decryptEnvelope(forged, chunked(body))).toThrow(
    'The ephemeral public key must not be a point of low order',
  );
});

it("ignores the top bit of a recipient's key, as X25519 demands", async () => {
  const marked = recipientKey.with(31, recipientKey[31]! | 0x80);
  const { body, ...header } = encryptHere({ ...recipient, recipientKey: marked }, chunked(goods));
  expect(decryptWithLibsodium({ ...header, privateKey, deliveryId }, await buffer(body))).toEqual(
    goods,
  );
});

it("passes on the source's own error", async () => {
  const failure = new Error('checksum mismatch');
  async function* failing() {
    yield goods;
    throw failure;
  }
  await expect(buffer(encryptHere(recipient, failing()).body)).rejects.toBe(failure);
});

it('reads no further than its reader, both ways, and closes the source after it', async () => {
  const source = { chunksRead: 0, closed: false };
  async function* endless() {
    try {
      for (;;) {
        source.chunksRead++;
        yield goods;
      }
    } finally {
      source.closed = true;
    }
  }
  const { body, ...header } = encryptHere(recipient, endless());
  for await (const chunk of decryptEnvelope({ ...header, privateKey, deliveryId }, body)) {
    expect(chunk).toEqual(goods.subarray(0, -16));
    break;
  }
  expect(source).toEqual({ chunksRead: 1, closed: true });
});
