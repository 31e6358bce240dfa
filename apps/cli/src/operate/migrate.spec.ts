import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { Clock } from '#libs/kernel';
import { assertNoMigrationUnderWay, Journal } from '#libs/runtime/event-sourcing';
import { assertNotMigrated, MIGRATED_FILE, openEmbedded } from '../storage/embedded.js';
import * as storage from '../storage/storage.js';
import { migrate } from './migrate.js';
import { installedWith, newFolder, watchOutput } from './operate.fixtures.js';

const masterKey = 'ab'.repeat(32);

/** A second embedded store stands in for the cluster, so these addresses are never called. */
function migrateFolder(dataDir: string, cluster: string, appendsBeforeCrash = Infinity) {
  vi.spyOn(storage, 'openStorage').mockImplementation(async () => {
    const opened = await openEmbedded(cluster);
    const append = opened.eventStore.append.bind(opened.eventStore);
    opened.eventStore.append = (...args) =>
      appendsBeforeCrash-- > 0 ? append(...args) : Promise.reject(new Error('Crashed'));
    return opened;
  });
  return migrate({
    ITPAY_DATA_DIR: dataDir,
    ITPAY_MASTER_KEY: masterKey,
    ITPAY_EVENTSTORE_URL: 'unused',
    ITPAY_KAFKA_BROKERS: 'unused.invalid:1',
    ITPAY_REDIS_URL: 'unused',
    ITPAY_BLOB_URL: 'file:///unused',
  });
}

async function finishedMigrations(dataDir: string) {
  await using opened = await openEmbedded(dataDir);
  return await assertNoMigrationUnderWay(new Journal(opened.eventStore, new Clock()));
}

it('moves a log again and again, and lets no service start wherever it is cut short', async () => {
  watchOutput();
  const [first, second, third] = [newFolder(), newFolder(), newFolder()];
  await migrateFolder(await installedWith(masterKey), first);
  await migrateFolder(first, second);
  // Each run gets one append further, as it repeats those of its stage.
  for (const appends of [1, 2, 3, 2, 3]) {
    await expect(migrateFolder(second, third, appends)).rejects.toThrow('Crashed');
    await expect(finishedMigrations(third)).rejects.toThrow('unfinished');
  }
  await migrateFolder(second, third);
  expect(await finishedMigrations(third)).toBe(3);
});

it('marks the data folder again when a finished migration is repeated', async () => {
  const [dataDir, cluster] = [await installedWith(masterKey), newFolder()];
  const output = watchOutput();
  await migrateFolder(dataDir, cluster);
  rmSync(join(dataDir, MIGRATED_FILE));

  await migrateFolder(dataDir, cluster);
  expect(output().match(/Migrated/g)).toHaveLength(1);
  expect(() => assertNotMigrated(dataDir)).toThrow('was migrated');
});
