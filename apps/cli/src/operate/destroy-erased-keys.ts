import { join } from 'node:path';
import { KeyInventory, type KeyUse } from '#libs/audit';
import { KeyStore } from '#libs/domain/buyers';
import type { BlobStore } from '#libs/ports';
import { readLog } from '#libs/runtime/event-sourcing';
import type { Keyring } from '#libs/runtime/secrets';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { loadKeyring, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { assertInstalled } from '../storage/embedded.js';
import { assertHasEvents } from '../storage/namespace-checks.js';
import { openStorage } from '../storage/storage.js';
import { count } from './progress.js';

/** For a blob store that was put back to a time before some of the log's erasures. */
export async function destroyErasedKeys(environment: Environment): Promise<void> {
  const settings = readSettings(environment);
  const { cluster, dataDir } = settings;
  if (!cluster) assertInstalled(dataDir);
  const keyring = settings.keyring ?? loadKeyring(join(dataDir, MASTER_KEY_FILE));
  await using storage = await openStorage(settings, createLogger('warn'));
  const { eventStore, blobs } = storage;
  if (cluster) await assertHasEvents(eventStore, cluster.namespace);

  const inventory = new KeyInventory();
  for await (const batch of readLog(eventStore)) for (const event of batch) inventory.add(event);
  const destroyed = await destroyKeys(inventory.erased, blobs, keyring);
  console.log(`Destroyed ${count(destroyed, 'key')} of erased buyers.`);
}

/** Resolves with how many of them were there. */
export async function destroyKeys(
  keys: KeyUse[],
  blobs: BlobStore,
  keyring: Keyring,
): Promise<number> {
  const store = new KeyStore(blobs, keyring);
  let destroyed = 0;
  for (const { owner, id, blobKey } of keys) {
    if ((await blobs.sizeOf(blobKey)) === undefined) continue;
    await store.destroy(owner, id);
    destroyed++;
  }
  return destroyed;
}
