import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { text } from 'node:stream/consumers';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import * as embedded from '#libs/adapters/embedded';
import { encodeEvent, lastEventOf } from '#libs/contracts';
import { Clock, contentOf, sha256Hex } from '#libs/kernel';
import { isDamage, Journal } from '#libs/runtime/event-sourcing';
import { openEmbedded } from '../storage/embedded.js';
import type { Storage } from '../storage/storage.js';
import { backup } from './backup.js';
import { installedWith, newFolder, standInCluster, watchOutput } from './operate.fixtures.js';
import { restore } from './restore.js';

const KEY = 'ab'.repeat(32);
const GOODS = 'the goods';
const [STREAM, BLOB] = [`goods-m_1.test.${sha256Hex(GOODS)}`, 'goods/m_1/blob'];
const bytesOf = (words: string) => contentOf(Buffer.from(words));
let output: () => string;

beforeEach(() => {
  output = watchOutput();
});

function append(
  { eventStore }: Storage,
  revision: number,
  event: { type: string; [field: string]: unknown },
) {
  return eventStore.append(STREAM, revision - 1, [
    { id: randomUUID(), metadata: {}, type: event.type, data: encodeEvent(event as never) },
  ]);
}

async function installedWithGoods() {
  const dataDir = await installedWith(KEY);
  await using storage = await openEmbedded(dataDir);
  await storage.blobs.put(BLOB, bytesOf(GOODS));
  await storage.blobs.put('access-logs/del_1/entry', bytesOf('entry'));
  await append(storage, 0, { type: 'GoodsStored', blobKey: BLOB, size: GOODS.length });
  return dataDir;
}

async function backedUp(dataDir: string) {
  const folder = newFolder();
  await backup(folder, { ITPAY_DATA_DIR: dataDir });
  return folder;
}

function typesIn(folder: string) {
  using log = new embedded.LogFile(join(folder, 'events.db'));
  return log.eventsOf(STREAM).map(({ type }) => type);
}

describe('a backup of a cluster', () => {
  it('copies more of the log when goods are purged before they are copied', async () => {
    const folder = newFolder();
    const env = standInCluster(await installedWithGoods(), KEY, (storage) => {
      storage.blobs.list = async function* () {};
      storage.blobs.get = async () => {
        await append(storage, 1, { type: 'GoodsPurged' });
        return undefined;
      };
    });
    await backup(folder, env);

    expect(typesIn(folder)).toEqual(['GoodsStored', 'GoodsPurged']);
  });

  it('fails, and names them, if goods are missing for good', async () => {
    const env = standInCluster(await installedWithGoods(), KEY, ({ blobs }) => blobs.delete(BLOB));

    await expect(backup(newFolder(), env)).rejects.toThrow(`The stored file ${BLOB}`);
  });

  it('is no backup while it is cut short, and only the same one goes on in its folder', async () => {
    const [cluster, folder] = [await installedWithGoods(), newFolder()];
    const failing = standInCluster(cluster, KEY, ({ eventStore }) => {
      const head = eventStore.head.bind(eventStore);
      eventStore.head = vi
        .fn(head)
        .mockImplementationOnce(head)
        .mockRejectedValueOnce(new Error('Crashed'));
    });
    await expect(backup(folder, failing)).rejects.toThrow('Crashed');
    await expect(restore(folder, { ITPAY_DATA_DIR: newFolder() })).rejects.toThrow(
      'not a whole backup',
    );
    const env = standInCluster(cluster, KEY);
    await expect(backup(folder, { ...env, ITPAY_NAMESPACE: 'other' })).rejects.toThrow('not empty');

    await backup(folder, env);
    expect(readdirSync(folder).sort()).toEqual([
      'access-logs.db',
      'backup.json',
      'blobs',
      'buyer-keys.db',
      'events.db',
    ]);
    expect(typesIn(folder)).toEqual(['GoodsStored']);
    await expect(backup(folder, env)).rejects.toThrow('not empty');
  });

  it('is not completed if the event store is replaced meanwhile', async () => {
    const folder = newFolder();
    const env = standInCluster(await installedWithGoods(), KEY, ({ eventStore }) => {
      eventStore.onReplaced = (listener) => (listener(), new DisposableStack());
    });

    await expect(backup(folder, env)).rejects.toThrow('restored or replaced');
    expect(readdirSync(folder)).not.toContain('backup.json');
  });
});

describe('a restore', () => {
  it('mends the goods of a surviving bucket, drops its snapshots and leaves the backup as it was', async () => {
    const [folder, cluster] = [await backedUp(await installedWithGoods()), newFolder()];
    const names = readdirSync(folder);
    const surviving = standInCluster(cluster, KEY, async ({ blobs }) => {
      await blobs.put(BLOB, bytesOf('bad goods'));
      await blobs.put('snapshots/later', bytesOf('state'));
    });
    await restore(folder, surviving);
    await restore(folder, standInCluster(cluster, KEY));

    expect(output()).toContain('restored already');
    expect(readdirSync(folder)).toEqual(names);
    await using restored = await openEmbedded(cluster);
    expect(await text((await restored.blobs.get(BLOB))!)).toBe(GOODS);
    expect(await restored.blobs.sizeOf('access-logs/del_1/entry')).toBe(5);
    expect(await restored.blobs.sizeOf('snapshots/later')).toBeUndefined();
  });

  it.each([
    ['lacks revisions 0 to 0', 'DELETE FROM events WHERE stream = ? AND revision = 0'],
    ['@0 is unreadable', "UPDATE events SET data = '{' WHERE stream = ? AND revision = 0"],
  ])('names a stream that %s, and leaves it refused', async (said, damage) => {
    const [dataDir, folder, cluster] = [await installedWithGoods(), newFolder(), newFolder()];
    {
      await using storage = await openEmbedded(dataDir);
      await append(storage, 1, { type: 'GoodsPurged' });
      using outsider = new DatabaseSync(join(dataDir, 'events.db'));
      outsider.prepare(damage).run(STREAM);
    }
    const warnings = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    await backup(folder, standInCluster(dataDir, KEY));
    await restore(folder, standInCluster(cluster, KEY));

    expect(warnings.mock.calls.filter(([line]) => line.includes(said))).toHaveLength(2);
    expect(typesIn(cluster)).toEqual(['LostEvent', 'GoodsPurged']);
    await using restored = await openEmbedded(cluster);
    const goods = new Journal(restored.eventStore, new Clock()).reader(lastEventOf('goods'));
    await expect(goods.load(STREAM.slice('goods-'.length))).rejects.toSatisfy(isDamage);
  });

  it('goes on in a data folder that it left unfinished, but not with another backup', async () => {
    const [folder, other] = [
      await backedUp(await installedWithGoods()),
      await backedUp(await installedWith(KEY)),
    ];
    const env = { ITPAY_DATA_DIR: newFolder() };
    vi.spyOn(embedded, 'syncFolder').mockRejectedValueOnce(new Error('Crashed'));
    await expect(restore(folder, env)).rejects.toThrow('Crashed');

    await expect(restore(other, env)).rejects.toThrow('not empty');
    await restore(folder, env);
    expect(readFileSync(join(env.ITPAY_DATA_DIR, 'blobs', BLOB), 'utf8')).toBe(GOODS);
    await expect(restore(folder, env)).rejects.toThrow('not empty');
  });

  it('refuses the wrong master key before it writes, and asks for one that the backup lacks', async () => {
    const [folder, dataDir] = [await backedUp(await installedWith(KEY)), newFolder()];
    const wrongKey = { ITPAY_DATA_DIR: dataDir, ITPAY_MASTER_KEY: 'cd'.repeat(32) };

    await expect(restore(folder, wrongKey)).rejects.toThrow('sealed with master key');
    expect(readdirSync(dataDir)).toEqual([]);
    await restore(folder, { ITPAY_DATA_DIR: dataDir });
    expect(output()).toContain('Start the gateway with ITPAY_MASTER_KEY');
  });
});
