import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, it, onTestFinished } from 'vitest';
import { blobStoreContract } from '#testing/test-kit';
import { openStorage, tempFolder } from '../storage.fixtures.js';
import { RowBlobStore } from './row-blob-store.js';

describe('rows', () => {
  blobStoreContract(async () => {
    const store = new RowBlobStore(join(tempFolder(), 'blobs.db'));
    onTestFinished(() => store[Symbol.asyncDispose]());
    return store;
  });
});

it('keeps access logs as rows, and leaves no trace of a deleted one in any file', async () => {
  const dataDir = tempFolder();
  const { blobs } = await openStorage(dataDir);
  const holding = (text: string) =>
    readdirSync(dataDir).filter(
      (name) => name.includes('.db') && readFileSync(join(dataDir, name)).includes(text),
    );
  for (const name of ['old', 'new']) {
    await blobs.put(`access-logs/${name}`, Readable.from([Buffer.from(`the ${name} visitor`)]));
  }
  expect(holding('the old visitor')).toEqual(['access-logs.db-wal']);

  await blobs.delete('access-logs/old');
  await expect.poll(() => holding('the old visitor')).toEqual([]);
  expect(holding('the new visitor')).toEqual(['access-logs.db']);
});
