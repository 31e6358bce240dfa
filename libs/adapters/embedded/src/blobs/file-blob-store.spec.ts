import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { Unavailable } from '#libs/kernel';
import { blobStoreContract } from '#testing/test-kit';
import { tempFolder } from '../storage.fixtures.js';
import { FileBlobStore } from './file-blob-store.js';

const MIB = 1024 * 1024;

blobStoreContract(() => FileBlobStore.open(join(tempFolder(), 'blobs')));

describe('the file blob store', () => {
  let root: string;
  let blobs: FileBlobStore;

  beforeEach(async () => {
    root = join(tempFolder(), 'blobs');
    blobs = await FileBlobStore.open(root);
  });

  const put = (key: string, content = randomBytes(10)) => blobs.put(key, Readable.from([content]));
  const paths = () => readdirSync(root, { recursive: true }).sort();
  const chunksOf = async (key: string) => Array.fromAsync<Buffer>((await blobs.get(key))!);

  it('discards half-written files on opening', async () => {
    writeFileSync(join(root, '.tmp', 'left-by-a-crash'), 'half');
    await FileBlobStore.open(root);

    expect(paths()).toEqual(['.tmp']);
  });

  it('leaves no temporary file when the content fails', async () => {
    async function* content() {
      yield randomBytes(MIB);
      throw new Error('Source failed');
    }

    await expect(blobs.put('a/b', content())).rejects.toThrow('Source failed');
    expect(paths()).toEqual(['.tmp']);
  });

  it('catches a stream that fails straight away', async () => {
    const failure = new Error('Source failed');

    await expect(blobs.put('a', new Readable().destroy(failure))).rejects.toBe(failure);
  });

  it('writes small chunks in blocks, and asks for no more than two blocks ahead', async () => {
    await using any = await open(import.meta.filename);
    using writes = vi.spyOn(Object.getPrototypeOf(any), 'write');
    let longestLead = 0;
    async function* content() {
      for (let sent = 0; sent < 4 * MIB; sent += 4096) {
        const [name] = readdirSync(join(root, '.tmp'));
        const size = name ? statSync(join(root, '.tmp', name)).size : 0;
        longestLead = Math.max(longestLead, sent - size);
        yield Buffer.alloc(4096);
      }
    }
    await blobs.put('a', content());

    expect(writes).toHaveBeenCalledTimes(16);
    expect(longestLead).toBeLessThanOrEqual(MIB / 2);
  });

  it('stores large blobs whole, several at once', async () => {
    const contents = [12 * MIB, 12 * MIB + 1, 8 * MIB + 5, 11 * MIB, 10 * MIB - 1, 13 * MIB].map(
      (size) => randomBytes(size),
    );
    await Promise.all(contents.map((content, at) => put(`blob-${at}`, content)));

    for (const [at, content] of contents.entries()) {
      expect(readFileSync(join(root, `blob-${at}`)).equals(content)).toBe(true);
    }
  });

  it('reads a large blob by the mebibyte, and a small one into its own size', async () => {
    await put('large', randomBytes(2 * MIB + 5));
    await put('small');

    expect((await chunksOf('large')).map(({ length }) => length)).toEqual([MIB, MIB, 5]);
    expect((await chunksOf('small')).map((chunk) => chunk.buffer.byteLength)).toEqual([10]);
  });

  it('lets an open read finish after the blob is deleted', async () => {
    const content = randomBytes(3 * MIB);
    await put('a/b', content);
    const reader = await blobs.get('a/b');
    await blobs.delete('a/b');

    expect((await buffer(reader!)).equals(content)).toBe(true);
  });

  it('fails a read that would come up short', async () => {
    await put('a');
    const reader = await blobs.get('a');
    truncateSync(join(root, 'a'), 4);

    await expect(buffer(reader!)).rejects.toThrow(Unavailable);
  });

  it('removes the folders that a delete leaves empty', async () => {
    await put('a/b/c/d');
    await put('a/e');
    await blobs.delete('a/b/c/d');
    expect(paths()).toEqual(['.tmp', 'a', join('a', 'e')]);

    await blobs.delete('a/e');
    expect(paths()).toEqual(['.tmp']);
  });

  it('reports a failing disk as Unavailable, and closes the content', async () => {
    rmSync(root, { recursive: true });
    const content = Readable.from([randomBytes(MIB), randomBytes(MIB)]);

    await expect(blobs.put('a', content)).rejects.toThrow(Unavailable);
    expect(content.destroyed).toBe(true);
  });

  it("does not blame the disk for a caller's mistake", async () => {
    await put('a/b');

    await expect(put('a')).rejects.toMatchObject({ code: 'EISDIR' });
    await expect(blobs.put('c', Readable.from(['text']))).rejects.toThrow(TypeError);
    expect(paths()).toEqual(['.tmp', 'a', join('a', 'b')]);
  });
});
