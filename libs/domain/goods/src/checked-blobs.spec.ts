import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import type { ByteRange } from '#libs/contracts';
import { contentOf, Unavailable } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { BLOCK_BYTES } from './block-table.js';
import { CheckedBlobs, tableKeyOf } from './checked-blobs.js';
import { damageFoundBy } from './damage.js';

/** Cuts what it gives into chunks of the sizes in `cuts`, in turn. */
class CuttingStore extends BlobStore {
  readonly blobs = new Map<string, Buffer>();
  bytesRead = 0;
  isDown = false;

  constructor(private readonly cuts = [50_000]) {
    super();
  }

  async put(key: string, content: AsyncIterable<Uint8Array>) {
    const bytes = Buffer.concat(await Array.fromAsync(content));
    return this.blobs.set(key, bytes).get(key)!.length;
  }

  async get(key: string, range?: ByteRange) {
    if (this.isDown) throw new Unavailable('blob store');
    const bytes = this.blobs.get(key)?.subarray(range?.start, range?.end);
    if (!bytes) return undefined;
    this.bytesRead += bytes.length;
    return Readable.from(this.cut(bytes));
  }

  *cut(bytes: Buffer) {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      yield bytes.subarray(at, (at += this.cuts[turn % this.cuts.length]!));
    }
  }

  async sizeOf(key: string) {
    return this.blobs.get(key)?.length;
  }

  list(): never {
    throw new Error('Not needed');
  }

  async delete(key: string) {
    this.blobs.delete(key);
  }
}

const FILE = randomBytes(7 * BLOCK_BYTES);

async function drain(content: AsyncIterable<Buffer>) {
  const chunks: Buffer[] = [];
  const read = async () => {
    for await (const chunk of content) chunks.push(Buffer.from(chunk));
  };
  return { problem: await damageFoundBy(read()), bytes: Buffer.concat(chunks) };
}

it('yields the range asked for, and never a wrong byte, however storage cuts it', async () => {
  const nearBlock = fc
    .tuple(fc.nat(7), fc.constantFrom(-1, 0, 1, 30_000))
    .map(([blocks, off]) => Math.min(FILE.length, Math.max(1, blocks * BLOCK_BYTES + off)));
  const property = fc.asyncProperty(
    fc.tuple(nearBlock, nearBlock, nearBlock, fc.option(nearBlock)),
    fc.array(nearBlock, { minLength: 1, maxLength: 3 }).filter((cuts) => cuts.some((n) => n > 1)),
    fc.record({ isPayload: fc.boolean(), isTableLost: fc.boolean() }),
    async ([size, from, to, rotsAt], cuts, { isPayload, isTableLost }) => {
      const store = new CuttingStore(cuts);
      const blobs = new CheckedBlobs(store);
      const file = FILE.subarray(0, size);
      const content = Readable.from(store.cut(file));
      const stored = await (isPayload
        ? blobs.putPayload('a', content)
        : blobs.putPlain('a', content, () => {}));
      if (isTableLost) await store.delete(tableKeyOf('a'));
      const rot = rotsAt === null ? undefined : rotsAt % size;
      if (rot !== undefined) store.blobs.get('a')![rot]! ^= 0x10;
      const [start, last] = [from % size, to % size].sort((a, b) => a - b) as [number, number];

      const { problem, bytes } = await drain(blobs.read(stored, { start, end: last + 1 }));
      expect(bytes.equals(file.subarray(start, problem ? start + bytes.length : last + 1))).toBe(
        true,
      );
      if (rot === undefined) expect(problem).toBeUndefined();
      else if (rot >= start && rot <= last) expect(problem).toBe('changed');
    },
  );
  await fc.assert(property, { seed: 15, numRuns: 300 });
});

it('reads only the blocks of a range, and a file without a table once for a crowd', async () => {
  const store = new CuttingStore();
  const stored = await new CheckedBlobs(store).putPlain('a', contentOf(FILE), () => {});
  await store.delete(tableKeyOf('a'));
  const blobs = new CheckedBlobs(store);
  await Promise.all([1, 2, 3].map(() => drain(blobs.read(stored, { start: 70_000, end: 70_001 }))));
  expect(store.bytesRead).toBe(FILE.length + 3 * BLOCK_BYTES);
});

it('holds a payload of release 0.1.0 to its size, and to the bytes that it first had', async () => {
  const store = new CuttingStore();
  const stored = { blobKey: 'a', size: 100 };
  const read = async () => (await drain(new CheckedBlobs(store).read(stored))).problem;
  store.blobs.set('a', randomBytes(99));
  expect(await read()).toBe('short');
  store.blobs.set('a', randomBytes(100));
  expect(await read()).toBeUndefined();
  store.blobs.set('a', randomBytes(100));
  expect(await read()).toBe('changed');
  expect(await damageFoundBy(new CheckedBlobs(store).scrub(stored))).toBe('changed');
});

it('takes an outage for no damage, and does not remember it', async () => {
  const store = new CuttingStore();
  const blobs = new CheckedBlobs(store);
  const stored = await blobs.putPlain('a', contentOf(FILE), () => {});
  store.isDown = true;
  await expect(drain(blobs.read(stored))).rejects.toBeInstanceOf(Unavailable);
  store.isDown = false;
  expect((await drain(blobs.read(stored))).bytes.equals(FILE)).toBe(true);
});
