import { randomBytes } from 'node:crypto';
import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { HOUR_MS } from '#libs/kernel';
import { blobStoreContract } from '#testing/test-kit';
import { tempFolder } from '../storage.fixtures.js';
import { openSharedVolume } from './shared-volume.js';

blobStoreContract(() => openSharedVolume(join(tempFolder(), 'blobs')));

describe('a shared volume', () => {
  let root: string;

  beforeEach(() => {
    root = join(tempFolder(), 'blobs');
  });

  const tempFiles = () => readdirSync(join(root, '.tmp'));

  function abandon(name: string, hoursAgo: number) {
    const [path, touched] = [join(root, '.tmp', name), new Date(Date.now() - hoursAgo * HOUR_MS)];
    writeFileSync(path, 'half');
    utimesSync(path, touched, touched);
  }

  it('lets a put finish while another process opens the volume', async () => {
    const half = randomBytes(1024 * 1024);
    const writer = await openSharedVolume(root);
    const latecomer = Promise.withResolvers<typeof writer>();
    async function* content() {
      yield half;
      expect(tempFiles()).toHaveLength(1);
      latecomer.resolve(await openSharedVolume(root));
      yield half;
    }
    await writer.put('a', content());

    const stored = await buffer((await (await latecomer.promise).get('a'))!);
    expect(stored.equals(Buffer.concat([half, half]))).toBe(true);
  });

  it('removes temporary files untouched for a day, on opening and while in use', async () => {
    await openSharedVolume(root);
    abandon('old', 25);
    abandon('recent', 23);
    const blobs = await openSharedVolume(root);
    expect(tempFiles()).toEqual(['recent']);

    vi.setSystemTime(Date.now() + 2 * HOUR_MS);
    onTestFinished(() => void vi.useRealTimers());
    await blobs.put('a', Readable.from([]));
    expect(tempFiles()).toEqual([]);
  });
});
