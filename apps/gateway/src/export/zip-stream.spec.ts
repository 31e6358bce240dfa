import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { zipStream } from './zip-stream.js';

it('fails, and does not end, when an entry fails half way', async () => {
  async function* broken() {
    yield 'a line\n';
    throw new Error('The list is gone');
  }
  async function* entries() {
    yield { name: 'whole.txt', content: ['whole'] };
    yield { name: 'half.txt', content: broken(), isText: true };
  }
  await expect(buffer(zipStream(entries()))).rejects.toThrow('The list is gone');
});

it('reads little ahead of its reader, and lets go of the entry when the reader leaves', async () => {
  const chunk = randomBytes(64 * 1024);
  const released = Promise.withResolvers();
  let made = 0;
  async function* endless() {
    try {
      for (; ; made++) yield chunk;
    } finally {
      released.resolve(true);
    }
  }
  async function* entries() {
    yield { name: 'endless.bin', content: endless() };
  }
  const archive = zipStream(entries());
  for (let taken = 0; taken < 100 * chunk.length;) {
    const bytes = archive.read();
    if (bytes) taken += bytes.length;
    else await once(archive, 'readable');
  }
  archive.destroy();
  await released.promise;
  expect(made).toBeLessThan(140);
});
