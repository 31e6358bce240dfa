import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { assertNotMigrated, MIGRATED_FILE, openEmbedded } from '../storage/embedded.js';
import * as storage from '../storage/storage.js';
import { migrate } from './migrate.js';
import { installedWith, newFolder, watchOutput } from './operate.fixtures.js';

it('marks the data folder again when a finished migration is repeated', async () => {
  const masterKey = 'ab'.repeat(32);
  const [dataDir, cluster] = [await installedWith(masterKey), newFolder()];
  // A second embedded store stands in for the cluster, so these addresses are never called.
  vi.spyOn(storage, 'openStorage').mockImplementation(() => openEmbedded(cluster));
  const environment = {
    ITPAY_DATA_DIR: dataDir,
    ITPAY_MASTER_KEY: masterKey,
    ITPAY_EVENTSTORE_URL: 'unused',
    ITPAY_KAFKA_BROKERS: 'unused.invalid:1',
    ITPAY_REDIS_URL: 'unused',
    ITPAY_BLOB_URL: 'file:///unused',
  };
  const output = watchOutput();
  await migrate(environment);
  rmSync(join(dataDir, MIGRATED_FILE));

  await migrate(environment);
  expect(output().match(/Migrated/g)).toHaveLength(1);
  expect(() => assertNotMigrated(dataDir)).toThrow('was migrated');
});
