import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { lastEventOf, PAYMENT_FOLD } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { Clock, newId } from '#libs/kernel';
import { Journal } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { exportLog } from '../audit/export.js';
import { replayObject } from '../audit/replay.js';
import { verify } from '../audit/verify.js';
import { openEmbedded } from '../storage/embedded.js';
import type { Storage } from '../storage/storage.js';
import { backup } from './backup.js';
import { destroyErasedKeys } from './buyer-keys.js';
import { migrate } from './migrate.js';
import { installedWith, newFolder, standInCluster, watchOutput } from './operate.fixtures.js';
import { restore } from './restore.js';

const KEY = 'ab'.repeat(32);
const OWNER = { merchantId: 'm_1', livemode: false };
const [ANN, BEN] = ['ann@example.com', 'ben@example.com'];
const at = (ITPAY_DATA_DIR: string) => ({ ITPAY_DATA_DIR, ITPAY_MASTER_KEY: KEY });
const keysIn = ({ blobs }: Storage) => new BuyerKeys(blobs, Keyring.parse(KEY));
const paymentsIn = ({ eventStore }: Storage) =>
  new Journal(eventStore, new Clock()).repository(PAYMENT_FOLD);
let output: () => string;

beforeEach(() => {
  output = watchOutput();
});

async function sell(storage: Storage, email: string) {
  const id = newId('pi');
  const sealed = await keysIn(storage).seal(OWNER, { payer: { email }, metadata: { seat: 7 } });
  const created = { type: 'PaymentCreated', ...OWNER, paymentIntentId: id, amount: 1, ...sealed };
  await paymentsIn(storage).execute(id, () => [created as never]);
  return id;
}

/** The steps of an erasure, in their order. `midway` runs while the key is still there. */
async function erase(storage: Storage, id: string, midway?: () => Promise<void>) {
  const payments = paymentsIn(storage);
  const keyId = (await payments.load(id))!.buyerKeyId!;
  const erasures = new Journal(storage.eventStore, new Clock()).repository(lastEventOf('erasure'));
  const record = (event: object) => erasures.execute(`of_${id}`, () => [event as never]);
  await record({ type: 'ErasureRequested', ...OWNER, buyerKeyIds: [keyId] });
  await payments.execute(id, () => [
    { type: 'PayerErased', deliveryIds: [], erasedAt: '2026-05-27T09:00:00Z' },
  ]);
  await midway?.();
  await keysIn(storage).destroy(OWNER, keyId);
  await record({ type: 'ErasureCompleted' });
}

async function within<Result>(dataDir: string, work: (storage: Storage) => Promise<Result>) {
  await using storage = await openEmbedded(dataDir);
  return await work(storage);
}

async function shop() {
  const dataDir = await installedWith(KEY);
  const [ann, ben] = await within(dataDir, (s) => Promise.all([sell(s, ANN), sell(s, BEN)]));
  return { dataDir, ann, ben };
}

/** How many keys the address leads to, and whom the payment shows. */
const buyerIn = (dataDir: string, email: string, id: string) =>
  within(dataDir, async (storage) => [
    (await keysIn(storage).idsOf(OWNER, email)).length,
    (await keysIn(storage).reveal((await paymentsIn(storage).load(id))!)).payer?.email,
  ]);

async function verdictOn(dataDir: string, options = {}) {
  await verify(undefined, { json: true, ...options }, at(dataDir));
  return JSON.parse(output().split('\n').at(-1)!);
}

const SHAPES = { 'a data folder': at, 'a cluster': (to: string) => standInCluster(to, KEY) };

describe.each(Object.entries(SHAPES))('a backup of %s', (_, source) => {
  it.each(Object.entries(SHAPES))('brings the living keys into %s', async (_, target) => {
    const [{ dataDir, ann, ben }, folder, copy] = [await shop(), newFolder(), newFolder()];
    await within(dataDir, (storage) => erase(storage, ann));
    await backup(folder, source(dataDir));
    const names = readdirSync(folder);
    expect(await verdictOn(folder)).toMatchObject({ ok: true, buyer_keys: 2 });
    expect(readdirSync(folder).filter((name) => name.startsWith('buyer'))).toEqual([
      'buyer-keys.db',
    ]);
    await restore(folder, target(copy));

    expect(readdirSync(folder)).toEqual(names);
    expect(await buyerIn(copy, ANN, ann)).toEqual([0, undefined]);
    expect(await buyerIn(copy, BEN, ben)).toEqual([1, BEN]);
    expect(output()).toContain('erase them again');
  });

  it('is finished, with a warning, if a key is lost', async () => {
    const { dataDir } = await shop();
    await within(dataDir, async (storage) => {
      const [id] = await keysIn(storage).idsOf(OWNER, ANN);
      await keysIn(storage).destroy(OWNER, id!);
    });
    const warnings = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    await backup(newFolder(), source(dataDir));
    expect(warnings.mock.calls.join()).toContain("needs 1 buyer's key");
  });
});

it('backs up the keys that fit its log, while buyers come and are erased', async () => {
  const [{ dataDir, ann }, folder, copy] = [await shop(), newFolder(), newFolder()];
  let late = '';
  const env = standInCluster(dataDir, KEY, (storage) => {
    const list = storage.blobs.list.bind(storage.blobs);
    storage.blobs.list = async function* (name) {
      // Just after the log's first copy.
      if (name === 'buyers' && !late) {
        await erase(storage, ann);
        late = await sell(storage, 'late@example.com');
      }
      yield* list(name);
    };
  });
  await backup(folder, env);
  await restore(folder, at(copy));

  expect(await verdictOn(copy)).toMatchObject({ ok: true, buyer_keys: 3 });
  expect(await buyerIn(copy, 'late@example.com', late)).toEqual([1, 'late@example.com']);
});

it('migrates the keys, and destroys those of erased buyers that an older bucket has', async () => {
  const [{ dataDir, ann, ben }, cluster] = [await shop(), newFolder()];
  await within(cluster, () => Promise.resolve());
  copyFileSync(join(dataDir, 'buyer-keys.db'), join(cluster, 'buyer-keys.db'));
  const late = await within(dataDir, async (storage) => {
    await erase(storage, ann);
    return sell(storage, 'late@example.com');
  });
  await migrate({ ...standInCluster(cluster, KEY), ITPAY_DATA_DIR: dataDir });

  expect(await buyerIn(cluster, ANN, ann)).toEqual([0, undefined]);
  expect(await buyerIn(cluster, BEN, ben)).toEqual([1, BEN]);
  expect(await buyerIn(cluster, 'late@example.com', late)).toEqual([1, 'late@example.com']);
});

it('reports a key that is back and one that is missing, and destroys the first', async () => {
  const { dataDir, ann, ben } = await shop();
  const path = join(dataDir, 'buyer-keys.db');
  const older = readFileSync(path);
  const late = await within(dataDir, async (storage) => {
    await erase(storage, ann);
    return sell(storage, 'late@example.com');
  });
  expect(await verdictOn(dataDir)).toMatchObject({ ok: true, buyer_keys: 3 });
  writeFileSync(path, older);

  const [missing, back] = [`${late} is missing`, `destroyed by erasure-of_${ann}, but is back`].map(
    (words) => ({ kind: 'buyer_key', message: expect.stringMatching(words) }),
  );
  expect(await verdictOn(dataDir)).toMatchObject({ ok: false, findings: [missing, back] });
  expect(await verdictOn(dataDir, { goods: false })).toMatchObject({ ok: true, buyer_keys: null });
  await destroyErasedKeys(at(dataDir));
  expect(output()).toContain('Destroyed 1 key');
  expect((await verdictOn(dataDir)).findings).toEqual([missing]);
  expect(await buyerIn(dataDir, BEN, ben)).toEqual([1, BEN]);
});

it('finds nothing wrong while an erasure is running', async () => {
  const { dataDir, ann } = await shop();
  await within(dataDir, (storage) =>
    erase(storage, ann, async () => {
      expect(await verdictOn(dataDir)).toMatchObject({ ok: true, buyer_keys: 1 });
    }),
  );
});

it("restores release 0.1.0's backup, which has no file of keys, into a cluster", async () => {
  const [folder, cluster] = [newFolder(), newFolder()];
  const archive = new URL('../../../../baselines/0.1.0/installation.zip', import.meta.url);
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(archive)))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  await restore(folder, standInCluster(cluster, readFileSync(join(folder, 'master.key'), 'utf8')));
  expect(output()).toContain('compared every event');
});

describe('a replay', () => {
  async function replayed(id: string, env: Record<string, string>, from?: string) {
    let text = '';
    const write = vi.spyOn(process.stdout, 'write');
    write.mockImplementation((chunk) => Boolean((text += String(chunk))));
    expect(await replayObject(id, { from }, env).finally(() => write.mockRestore())).toBe(true);
    expect(text).not.toContain('b1.');
    return text;
  }

  it('shows the buyer until they are erased, also if their key is back', async () => {
    const { dataDir, ann } = await shop();
    const shown = await replayed(ann, at(dataDir));
    expect(shown).toContain(`* payer: {"email":"${ANN}"}`);
    expect(shown).toMatch(/event: .*"metadata":\{"seat":7\}/);

    const older = readFileSync(join(dataDir, 'buyer-keys.db'));
    await within(dataDir, (storage) => erase(storage, ann));
    writeFileSync(join(dataDir, 'buyer-keys.db'), older);
    const erased = await replayed(ann, at(dataDir));
    expect(erased).toMatch(/sealedPersonal: "\[erased\]"[^]*were erased/);
    expect(erased).not.toContain(ANN);
  });

  it('says why it cannot: in an export, without the master key, and without the keys', async () => {
    const [{ dataDir, ann }, file] = [await shop(), join(newFolder(), 'log.jsonl')];
    await exportLog(file, {}, at(dataDir));
    const sealed = /sealedPersonal: "\[sealed\]"[^]*are sealed\. To see them/;
    expect(await replayed(ann, at(dataDir), file)).toMatch(sealed);
    expect(await replayed(ann, { ITPAY_DATA_DIR: dataDir })).toMatch(sealed);

    const warnings = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    const wrongKey = { ...at(dataDir), ITPAY_MASTER_KEY: 'cd'.repeat(32) };
    expect(await replayed(ann, wrongKey)).toMatch(sealed);
    expect(warnings.mock.calls.join()).toContain('cannot be read. The master key');

    rmSync(join(dataDir, 'buyer-keys.db'));
    expect(await replayed(ann, at(dataDir))).toContain('a key that is missing');
  });
});
