import { type LogReader, noneIfMissing } from '#libs/audit';
import {
  CheckedBlobs,
  Inventory,
  type NeededBlob,
  DAMAGE_WORDING,
  damageFoundBy,
} from '#libs/domain/goods';
import type { BlobStore, StoredEvent } from '#libs/ports';
import { readLog } from '#libs/runtime/event-sourcing';
import type { Environment } from '#libs/runtime/settings';
import { count, progressReporter } from '../operate/progress.js';
import { readBlobs } from '../storage/read-blobs.js';

export interface DamagedBlob extends NeededBlob {
  message: string;
}

/** Reads all of each blob, and writes nothing. */
export async function findDamage(blobs: BlobStore, needed: NeededBlob[]): Promise<DamagedBlob[]> {
  const checked = new CheckedBlobs(blobs);
  const report = progressReporter();
  const damaged: DamagedBlob[] = [];
  for (const [at, blob] of needed.entries()) {
    const problem = await damageFoundBy(checked.verify(blob));
    const message =
      problem && `The stored file ${blob.blobKey} of ${blob.stream} ${DAMAGE_WORDING[problem]}.`;
    if (message) damaged.push({ ...blob, message });
    report(() => `Checked ${count(at + 1, 'file')}`);
  }
  return damaged;
}

/** Safe while the gateway runs. */
export async function checkLiveGoods(
  store: LogReader,
  environment: Environment,
): Promise<{ checked: number; damaged: DamagedBlob[] }> {
  const inventory = new Inventory();
  for await (const events of readLog(store)) addReadable(inventory, events);
  const { needed } = inventory;
  await using opened = new AsyncDisposableStack();
  const damaged: DamagedBlob[] = [];
  for (const blob of await findDamage(await readBlobs(environment, opened), needed)) {
    // The gateway may have purged or replaced it meanwhile.
    const latest = new Inventory();
    addReadable(latest, await store.read(blob.stream, 0).catch(noneIfMissing));
    if (latest.needed.some(({ blobKey }) => blobKey === blob.blobKey)) damaged.push(blob);
  }
  return { checked: needed.length, damaged };
}

function addReadable(inventory: Inventory, events: StoredEvent[]): void {
  for (const event of events) {
    try {
      inventory.add(event);
    } catch {
      // The check of the log reports an event that cannot be read.
    }
  }
}
