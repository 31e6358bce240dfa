import { randomBytes } from 'node:crypto';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { expect, it, vi } from 'vitest';
import { sha256Hex } from '#libs/kernel';
import { CipherThreads } from './cipher-threads.js';

const MIB = 1024 * 1024;
const threads = new CipherThreads();
const setup = { key: randomBytes(32), iv: randomBytes(12), associatedData: Buffer.from('del_1') };

async function* chunked(bytes: Buffer, size = 70_001) {
  for (let start = 0; start < bytes.length; start += size)
    yield bytes.subarray(start, start + size);
}

async function gather(content: AsyncIterable<Uint8Array>, chunks: Buffer[] = []) {
  for await (const chunk of content) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

it("gives noble's bytes and the plaintext's checksum, for files side by side", async () => {
  const sizes = [0, 1, MIB - 1, MIB, 4 * MIB, 5 * MIB + 7, 20 * MIB + 3];
  await Promise.all(
    sizes.map(async (size) => {
      const plaintext = randomBytes(size);
      const verify = vi.fn();
      const body = await gather(threads.encrypt(setup, chunked(plaintext), verify));

      const expected = chacha20poly1305(setup.key, setup.iv, setup.associatedData).encrypt(
        plaintext,
      );
      expect(body.equals(expected), `${size} bytes`).toBe(true);
      expect(verify).toHaveBeenCalledExactlyOnceWith(sha256Hex(plaintext));
    }),
  );
});

it('withholds the end of goods that are refused', async () => {
  const refusal = new Error('Not the goods');
  const chunks: Buffer[] = [];
  const body = threads.encrypt(setup, chunked(randomBytes(3 * MIB)), () => {
    throw refusal;
  });
  await expect(gather(body, chunks)).rejects.toBe(refusal);
  expect(Buffer.concat(chunks).length).toBeLessThan(3 * MIB);
});

it('reads at most 12 MiB ahead, and closes the source after its reader', async () => {
  const source = { mebibytes: 0, closed: false };
  async function* endless() {
    try {
      for (;;) yield ((source.mebibytes += 1), Buffer.alloc(MIB));
    } finally {
      source.closed = true;
    }
  }
  const body = threads.encrypt(setup, endless(), vi.fn());
  await body.next();
  await body.return(undefined);

  expect(source.mebibytes).toBeLessThanOrEqual(12);
  expect(source.closed).toBe(true);
  expect(await gather(threads.encrypt(setup, chunked(Buffer.alloc(5)), vi.fn()))).toHaveLength(21);
});
