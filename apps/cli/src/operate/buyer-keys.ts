import { join } from 'node:path';
import type { FolderChecks } from '#libs/adapters/embedded';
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
export function destroyErasedKeys(environment: Environment): Promise<void> {
  return withKeys(environment, {}, async ({ erased }, blobs, keyring) => {
    const destroyed = await destroyKeys(erased, blobs, keyring);
    console.log(`Destroyed ${count(destroyed, 'key')} of erased buyers.`);
  });
}

/** Until then, all that concerns the buyer of a missing key waits for it. It deletes nothing. */
export function acceptLostKeys(environment: Environment): Promise<void> {
  return withKeys(environment, { mayLackBuyerKeys: true }, async (inventory, blobs, keyring) => {
    const store = new KeyStore(blobs, keyring);
    let lost = 0;
    for (const { owner, id, blobKey } of inventory.named) {
      const isStored = (await blobs.sizeOf(blobKey)) !== undefined;
      if (isStored || (await store.hasTombstone(owner, id))) continue;
      await store.addTombstone(owner, id);
      lost++;
    }
    console.log(`Accepted the loss of ${count(lost, 'key')}. Those buyers now count as erased.`);
  });
}

async function withKeys(
  environment: Environment,
  checks: FolderChecks,
  work: (inventory: KeyInventory, blobs: BlobStore, keyring: Keyring) => Promise<void>,
): Promise<void> {
  const settings = readSettings(environment);
  const { cluster, dataDir } = settings;
  if (!cluster) assertInstalled(dataDir);
  const keyring = settings.keyring ?? loadKeyring(join(dataDir, MASTER_KEY_FILE));
  await using storage = await openStorage(settings, createLogger('warn'), checks);
  const { eventStore, blobs } = storage;
  if (cluster) await assertHasEvents(eventStore, cluster.namespace);

  const inventory = new KeyInventory();
  for await (const batch of readLog(eventStore)) for (const event of batch) inventory.add(event);
  await work(inventory, blobs, keyring);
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
    if ((await blobs.sizeOf(blobKey)) !== undefined) destroyed++;
    // Also if it is absent, since an older store lacks its tombstone.
    await store.destroy(owner, id);
  }
  return destroyed;
}
