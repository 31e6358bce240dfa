import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { beforeEach, describe, expect, it } from 'vitest';
import { sha256Hex } from '#libs/kernel';
import type { BlobStore } from '#libs/ports';
import { type AdapterFactory, times, unique } from './support.js';

const MIB = 1024 * 1024;

export function blobStoreContract(factory: AdapterFactory<BlobStore>): void {
  describe('the blob store contract', () => {
    let blobs: BlobStore;
    let folder: string;
    let key: string;

    beforeEach(async () => {
      blobs = await factory();
      folder = unique('folder');
      key = `${folder}/goods.bin`;
    });

    const put = (name: string, content: string) =>
      blobs.put(name, Readable.from([Buffer.from(content)]));
    const list = async (name: string) => (await Array.fromAsync(blobs.list(name))).sort();

    async function read(name: string) {
      const content = await blobs.get(name);
      return content && text(content);
    }

    it('has nothing under an unknown key or folder', async () => {
      expect(await blobs.get(key)).toBeUndefined();
      expect(await list(folder)).toEqual([]);
    });

    it('gives back any range of the content', async () => {
      const content = randomBytes(2 * MIB + 3);
      await blobs.put(key, Readable.from([content]));
      for (const [start, end] of [
        [0, 1],
        [5, MIB + 9],
        [MIB, content.length],
        [0, content.length],
      ] as const) {
        const part = await buffer((await blobs.get(key, { start, end }))!);
        expect(sha256Hex(part)).toBe(sha256Hex(content.subarray(start, end)));
      }
      expect(await blobs.get(`${key}.other`, { start: 0, end: 1 })).toBeUndefined();
    });

    it('gives back the content and counts its bytes', async () => {
      expect(await put(key, '货物')).toBe(6);
      expect(await read(key)).toBe('货物');
    });

    it("gives a blob's size, and none for a folder or the start of a key", async () => {
      await put(`${key}.1`, 'longer');
      expect(await blobs.sizeOf(key)).toBeUndefined();
      expect(await blobs.sizeOf(folder)).toBeUndefined();
      await put(key, '');
      expect(await blobs.sizeOf(key)).toBe(0);
      expect(await blobs.sizeOf(`${key}.1`)).toBe(6);
    });

    it('tells an empty blob from none', async () => {
      expect(await blobs.put(key, Readable.from([]))).toBe(0);
      expect(await read(key)).toBe('');
    });

    it('stores a large blob that arrives in chunks of any size', async () => {
      const sizes = [0, 1, 3 * MIB + 1, ...times(700, () => 1000), MIB, 0, 7, 8 * MIB, 65_536];
      const chunks = sizes.map((size) => new Uint8Array(randomBytes(size)));
      const whole = Buffer.concat(chunks);

      expect(await blobs.put(key, Readable.from(chunks))).toBe(whole.length);
      expect(sha256Hex(await buffer((await blobs.get(key))!))).toBe(sha256Hex(whole));
    });

    it('shows nothing of a blob until it is whole', async () => {
      const midway: unknown[] = [];
      async function* content() {
        yield randomBytes(6 * MIB);
        midway.push(await read(key), await list(folder));
        yield randomBytes(1);
      }
      await blobs.put(key, content());

      expect(midway).toEqual([undefined, []]);
      expect(await list(folder)).toEqual([key]);
    });

    it.each([0, 10, 6 * MIB])('leaves nothing if the content fails at byte %i', async (size) => {
      // It looks like a disk error, but it is the caller's and must not become `Unavailable`.
      const failure = Object.assign(new Error('Source failed'), { code: 'EIO', syscall: 'read' });
      async function* content() {
        if (size > 0) yield randomBytes(size);
        throw failure;
      }

      await expect(blobs.put(key, content())).rejects.toBe(failure);
      expect(await blobs.get(key)).toBeUndefined();
      expect(await list(folder)).toEqual([]);
    });

    it('replaces a blob only with a put that succeeds', async () => {
      async function* broken() {
        yield Buffer.from('half');
        throw new Error('Source failed');
      }
      await put(key, 'the first version');
      await expect(blobs.put(key, broken())).rejects.toThrow('Source failed');
      expect(await read(key)).toBe('the first version');

      await put(key, 'second');
      expect(await read(key)).toBe('second');
    });

    it('keeps one whole version when puts race for a key', async () => {
      const versions = times(8, (index) => String(index).repeat(300_000 + index));
      await Promise.all(versions.map((version) => put(key, version)));

      expect(versions.map((version) => sha256Hex(version))).toContain(
        sha256Hex((await read(key))!),
      );
    });

    it('can be read again after a reader gave up', async () => {
      await blobs.put(key, Readable.from([randomBytes(3 * MIB)]));
      (await blobs.get(key))!.destroy();

      expect((await buffer((await blobs.get(key))!)).length).toBe(3 * MIB);
    });

    it('lists a folder at every depth, and not its namesakes', async () => {
      const inside = [`${folder}/a/b/c`, `${folder}/a/d`];
      const outside = [`${folder}/a-2/e`, `${folder}/a.txt`];
      await Promise.all([...inside, ...outside].map((name) => put(name, 'x')));

      expect(await list(`${folder}/a`)).toEqual(inside);
      expect(await list(folder)).toEqual([...inside, ...outside].sort());
      expect(await list(`${folder}/a.txt`)).toEqual([]);
    });

    it('lists more keys than an object store puts on one page', async () => {
      const keys = times(1050, (index) => `${folder}/${index}`);
      for (let start = 0; start < keys.length; start += 50) {
        await Promise.all(keys.slice(start, start + 50).map((name) => put(name, '')));
      }

      expect(await list(folder)).toEqual(keys.sort());
    });

    it('does not take a folder for a blob', async () => {
      await put(key, 'goods');
      await blobs.delete(folder);

      expect(await blobs.get(folder)).toBeUndefined();
      expect(await blobs.get(`${key}/below`)).toBeUndefined();
      expect(await read(key)).toBe('goods');
    });

    it('deletes one blob, however often', async () => {
      await put(key, 'goods');
      await put(`${key}.2`, 'other goods');
      await blobs.delete(key);
      await blobs.delete(key);

      expect(await blobs.get(key)).toBeUndefined();
      expect(await list(folder)).toEqual([`${key}.2`]);
    });

    it('loses no put to deletes in the same folder', async () => {
      await Promise.all(
        times(4, async (worker) => {
          const own = `${folder}/shared/deep/${worker}`;
          for (let round = 0; round < 25; round += 1) {
            await put(own, `round ${round}`);
            expect(await read(own)).toBe(`round ${round}`);
            await blobs.delete(own);
          }
        }),
      );

      expect(await list(folder)).toEqual([]);
    });

    it.each(['', '../up', 'a/../b', '/root', 'a//b', 'a/', '.hidden', 'a b', 'a\\b'])(
      'refuses the key %j',
      async (bad) => {
        await expect(put(bad, 'x')).rejects.toThrow('Not a blob key');
        await expect(blobs.get(bad)).rejects.toThrow('Not a blob key');
        await expect(blobs.delete(bad)).rejects.toThrow('Not a blob key');
        await expect(list(bad)).rejects.toThrow('Not a blob key');
      },
    );
  });
}
