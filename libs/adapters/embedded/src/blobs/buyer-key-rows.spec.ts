import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { contentOf, sha256Hex } from '#libs/kernel';
import { NO_STREAM } from '#libs/ports';
import { blobStoreContract } from '#testing/test-kit';
import { openEmbeddedStorage } from '../embedded-storage.js';
import { anEvent, openStorage, tempFolder } from '../storage.fixtures.js';
import { BuyerKeyRows } from './buyer-key-rows.js';

const KEY = 'buyers/m_1.test/keys/bk_1';
const bytesOf = (text: string) => contentOf(Buffer.from(text));
const holding = (folder: string, text: string) =>
  readdirSync(folder).filter(
    (name) => /\.db(-wal)?$/.test(name) && readFileSync(join(folder, name)).includes(text),
  );

describe('rows', () => {
  blobStoreContract(async () => {
    const store = new BuyerKeyRows(join(tempFolder(), 'keys.db'));
    onTestFinished(() => store[Symbol.asyncDispose]());
    return store;
  });
});

it('has no copy of a key in any file by the time that its deletion resolves', async () => {
  const dataDir = tempFolder();
  const { blobs } = await openStorage(dataDir);
  await blobs.put(KEY, bytesOf('the first key'));
  await blobs.put(`${KEY}2`, bytesOf('the second key'));
  expect(holding(dataDir, 'the first key')).toEqual(['buyer-keys.db-wal']);

  await blobs.delete(KEY);
  expect(holding(dataDir, 'the first key')).toEqual([]);
  expect(holding(dataDir, 'the second key')).toEqual(['buyer-keys.db']);
});

it('leaves no copy where the rows of many merchants have come and gone', async () => {
  const dataDir = tempFolder();
  const { blobs } = await openStorage(dataDir);
  const keyOf = (n: number) => `buyers/${sha256Hex(`${n}`).slice(0, 4)}/keys/bk_${n}`;
  const secretOf = (n: number) => `secret-${n}-`.padEnd(100 + ((n * 37) % 300), '.');
  const all = Array.from({ length: 3000 }, (_, n) => n);
  await Promise.all(all.map((n) => blobs.put(keyOf(n), bytesOf(secretOf(n)))));
  await Promise.all(all.filter((n) => n % 2).map((n) => blobs.delete(keyOf(n))));

  const file = readFileSync(join(dataDir, 'buyer-keys.db'), 'latin1');
  const found = new Set(file.match(/(?<=secret-)\d+(?=-)/g)!.map(Number));
  expect([...found].filter((n) => n % 2)).toEqual([]);
  expect(found.size).toBe(all.length / 2);
});

it('waits for a backup that still reads the key, and finishes after a kill meanwhile', async () => {
  const [dataDir, killed] = [tempFolder(), tempFolder()];
  const { blobs } = await openStorage(dataDir);
  await blobs.put(KEY, bytesOf('the key'));
  using backup = new DatabaseSync(join(dataDir, 'buyer-keys.db'), { readOnly: true });
  backup.exec('BEGIN; SELECT * FROM blobs');
  const left = blobs.delete(KEY).then(() => holding(dataDir, 'the key'));
  await expect.poll(() => blobs.sizeOf(KEY)).toBeUndefined();
  cpSync(dataDir, killed, { recursive: true });
  backup.exec('COMMIT');
  expect(await left).toEqual([]);

  expect(holding(killed, 'the key')).not.toEqual([]);
  await openStorage(killed);
  expect(holding(killed, 'the key')).toEqual([]);
});

describe('a data folder that has lost the keys', () => {
  async function withoutKeys(...events: ReturnType<typeof anEvent>[]) {
    const dataDir = tempFolder();
    const storage = await openStorage(dataDir);
    await storage.eventStore.append('payment-pi_1', NO_STREAM, events);
    await storage.close();
    rmSync(join(dataDir, 'buyer-keys.db'));
    return dataDir;
  }
  const named = () => ({ ...anEvent({ buyerKeyId: 'bk_1' }), type: 'PaymentCreated' });

  it('is refused until the operator says that they are lost', async () => {
    const dataDir = await withoutKeys(named());
    await expect(openEmbeddedStorage(dataDir)).rejects.toThrow('buyer-keys.db is missing');
    writeFileSync(join(dataDir, 'buyer-keys.db'), '');
    await expect(openEmbeddedStorage(dataDir)).rejects.toThrow(/is empty.*accept-lost-keys/);

    await (await openEmbeddedStorage(dataDir, undefined, { mayLackBuyerKeys: true })).close();
    await openStorage(dataDir);
  });

  it.each([
    ['names no buyer', [{ ...named(), data: { metadata: { buyerKeyId: 'bk_1' } } }]],
    ['has erased its buyers', [named(), { ...anEvent(), type: 'PayerErased' }]],
  ])('opens if its log %s', async (_, events) => {
    const dataDir = await withoutKeys(...events);
    await openStorage(dataDir);
    expect(existsSync(join(dataDir, 'buyer-keys.db'))).toBe(true);
  });
});
